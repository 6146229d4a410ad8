// The detailed prediction's room in plan and in section, redrawn from the form as it is typed.

const figure = document.querySelector("#room-drawing");
const picture = figure.querySelector("svg");
const form = document.querySelector("#record");
const words = figure.dataset;

const OPPOSITE = { wall_1: "wall_3", wall_2: "wall_4", wall_3: "wall_1", wall_4: "wall_2" };
const UNTIL_TYPED = { length: 5, width: 4, height: 2.7, receiving_length: 5 }; // m, for the proportions only
const LEAST_SIDE = 48; // in the picture's units, so that a label always fits
const LEAST_LENGTH = 70;
const WALL = 8;
const LAYER = 4;
const MIDDLE = 118; // of both views, from the top

const answer = (name) => form.elements[`setup.${name}`].value.trim();
const isSideBySide = () => answer("arrangement") === "horizontal";
const describing = (wall) => (answer(`${wall}.data`) === "opposite" ? OPPOSITE[wall] : wall);
const isLeftOut = (wall) => ["none", "opposite"].includes(answer(`${describing(wall)}.data`));
const radiates = (wall) => !isLeftOut(wall) && (!isSideBySide() || wall === "wall_2");
const isLined = (wall) => radiates(wall) && answer(`${describing(wall)}.lining.data`) !== "none";

function sideOf(name) {
  const metres = Number(answer(name).replace(",", "."));
  if (metres > 0 && Number.isFinite(metres)) return { name, metres, label: `${answer(name)} ${words.metres}` };
  if (name === "receiving_length") return { ...sideOf("length"), name };
  return { name, metres: UNTIL_TYPED[name], label: "?" };
}

function draw(tag, attributes, text = "") {
  const shape = document.createElementNS(picture.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
  shape.textContent = text;
  picture.append(shape);
}

const box = (part, kind, x, y, width, height) => draw("rect", { "data-part": part, class: kind, x, y, width, height });
const wall = (name, ...place) => box(name, isLeftOut(name) ? "left-out" : "solid", ...place);
const lining = (name, ...place) => isLined(name) && box(name, "lining", ...place);

function write(text, x, y, { part = "", kind = "", turn = 0 } = {}) {
  draw("text", { "data-part": part, class: kind, x, y, transform: `rotate(${turn} ${x} ${y})` }, text);
}

const name = (part, x, y, turn = 0) => write(words[part], x, y, { part, turn });
const size = (side, x, y, turn = 0) => write(side.label, x, y, { part: side.name, kind: "size", turn });

// Sides in a row share the room that there is; `across` may stand `count` times over.
function fitted(inRow, across, room, roomAcross, count = 1) {
  const total = inRow.reduce((sum, side) => sum + side.metres, 0);
  const scale = Math.min(room / total, roomAcross / count / across.metres);
  const most = room - LEAST_LENGTH * (inRow.length - 1);
  const lengths = inRow.map((side) => Math.min(most, Math.max(LEAST_LENGTH, side.metres * scale)));
  return [Math.max(LEAST_SIDE, across.metres * scale), ...lengths];
}

const lengthsInARow = () => ["length", ...(isSideBySide() ? ["receiving_length"] : [])].map(sideOf);

function drawPlan(centre) {
  const [sides, width] = [lengthsInARow(), sideOf("width")];
  const [depth, first, second = -WALL] = fitted(sides, width, 160, 140);
  const span = first + WALL + second;
  const [left, top] = [centre - span / 2, MIDDLE - depth / 2];
  const [right, bottom] = [left + first, top + depth];
  write(words.plan, centre, 10, { kind: "title" });
  wall("wall_1", left - WALL, top - WALL, span + 2 * WALL, WALL);
  wall("wall_3", left - WALL, bottom, span + 2 * WALL, WALL);
  wall("wall_4", left - WALL, top, WALL, depth);
  wall("wall_2", right, top, WALL, depth);
  lining("wall_1", left, top + 1, first, LAYER);
  lining("wall_3", left, bottom - LAYER - 1, first, LAYER);
  lining("wall_4", left + 1, top, LAYER, depth);
  lining("wall_2", isSideBySide() ? right + WALL + 1 : right - LAYER - 1, top, LAYER, depth);
  name("wall_1", left + first / 2, top - 17);
  name("wall_3", left + first / 2, bottom + 18);
  name("wall_4", left - 17, MIDDLE, -90);
  name("wall_2", right + 21, MIDDLE, -90);
  size(sides[0], left + first / 2, top + 14);
  size(width, left + 14, MIDDLE + 6, -90);
  if (!isSideBySide()) return;
  box("", "beyond", left + span, top, WALL, depth);
  size(sides[1], right + WALL + second / 2 + 6, top + 14);
}

// The covering and the tapping machine, on a slab whose upper face is at `y`.
function drawSourceFloor(left, y, length) {
  const covering = answer("covering.data");
  const gap = ["screed", "dry"].includes(covering) ? LAYER : 0;
  const surface = covering === "none" ? y : y - gap - LAYER;
  if (gap) draw("path", { "data-part": "covering", class: "resilient", d: `M${left} ${y - gap / 2}h${length}` });
  if (covering !== "none") box("covering", "covering", left + 1, surface, length - 2, LAYER);
  draw("path", { class: "machine", d: `M${left + length / 2 - 9} ${surface}v-11h18v11m-9 0v-5m-9 0h18` });
}

function drawStackedRooms(centre) {
  const height = sideOf("height");
  const [tall, length] = fitted(lengthsInARow(), height, 150, 150, 2);
  const [left, slab] = [centre - length / 2, MIDDLE - WALL];
  const [right, under] = [left + length, slab + WALL];
  for (const [each, x] of [["wall_4", left - WALL], ["wall_2", right]]) {
    wall(each, x, slab - tall, WALL, 2 * tall + WALL);
    const goesOn = !isLeftOut(each) && answer(`${describing(each)}.junction`) === "rigid_cross";
    if (goesOn) box("floor", "solid", x < centre ? x - 12 : x + WALL, slab, 12, WALL);
  }
  box("floor", "solid", left, slab, length, WALL);
  box("", "beyond", left - WALL, under + tall, length + 2 * WALL, WALL);
  drawSourceFloor(left, slab, length);
  if (answer("ceiling.data") !== "none") box("ceiling", "ceiling", left, under + 4, length, LAYER);
  lining("wall_4", left + 1, under, LAYER, tall);
  lining("wall_2", right - LAYER - 1, under, LAYER, tall);
  name("wall_4", left - 17, slab - tall / 2 - 4, -90);
  name("wall_2", right + 18, slab - tall / 2 - 4, -90);
  name("floor", centre, under + 18);
  write(words.source, centre, slab - tall + 10, { kind: "room" });
  write(words.receiving, centre, under + tall - 10, { kind: "room" });
  size(height, right + 18, under + tall / 2 + 2, -90);
}

function drawRoomsInARow(centre) {
  const height = sideOf("height");
  const [tall, first, second] = fitted(lengthsInARow(), height, 164, 120);
  const span = first + WALL + second;
  const [left, top] = [centre - span / 2, MIDDLE - tall / 2];
  const [far, slab] = [left + first + WALL, top + tall];
  box("", "beyond", left - WALL, top - WALL, span + 2 * WALL, WALL);
  box("", "beyond", left + span, top, WALL, tall);
  wall("wall_4", left - WALL, top, WALL, tall);
  const goesOn = answer(`${describing("wall_2")}.junction`) === "rigid_cross";
  wall("wall_2", far - WALL, top, WALL, tall + (goesOn ? WALL + 10 : 0));
  box("floor", "solid", left - WALL, slab, span + 2 * WALL, WALL);
  drawSourceFloor(left, slab, first);
  lining("wall_2", far + 1, top, LAYER, tall);
  if (answer("far_floor.data") !== "none") box("far_floor", "lining", far, slab - LAYER - 1, second, LAYER);
  name("wall_2", far - WALL / 2, top - 18);
  name("floor", centre, slab + 30);
  write(words.source, left + first / 2, top + 10, { kind: "room" });
  write(words.receiving, far + second / 2, top + 10, { kind: "room" });
  size(height, left - 17, MIDDLE, -90);
}

// A wall that copies the one in focus lights up with it.
function showFocus() {
  const part = document.activeElement.name?.split(".")[1];
  for (const shape of picture.querySelectorAll("[data-part]")) {
    const own = shape.dataset.part;
    shape.classList.toggle("in-focus", own === part || (own in OPPOSITE && describing(own) === part));
  }
}

function redraw() {
  picture.replaceChildren();
  drawPlan(112);
  write(words.section, 334, 10, { kind: "title" });
  (isSideBySide() ? drawRoomsInARow : drawStackedRooms)(336);
  for (const key of figure.querySelectorAll("figcaption span")) key.hidden = !picture.querySelector(`.${key.className}`);
  showFocus();
}

form.addEventListener("input", redraw);
form.addEventListener("focusin", showFocus);
addEventListener("pageshow", redraw);
picture.addEventListener("click", ({ target }) => {
  const field = `setup.${target.dataset.part}`;
  (form.elements[field] ?? form.elements[`${field}.data`])?.focus();
});
figure.hidden = false;
redraw();
