import assert from "node:assert/strict";
import { test } from "node:test";
import { Device, row, settled } from "./device.mjs";

const textsSent = ({ batches }) => batches.map(({ cells }) => cells.map(({ text }) => text));

async function withTab(t) {
  const device = new Device(t);
  return { device, server: device.server, tab: await device.openTab() };
}

/** Keeps the server's answers back until the function that this gives is called. */
function holdAnswers(device) {
  let release;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  device.line = async (deliver) => (await Promise.all([deliver(), released]))[0];
  return release;
}

test("entries go in the order typed, and a correction goes in place of the slip", async (t) => {
  const { server, tab } = await withTab(t);
  for (const texts of [{ 3: "43" }, { 1: "14" }, { 2: "42" }, { 1: "41" }]) await tab.types(texts);
  await tab.send();
  assert.deepEqual(textsSent(server), [["43", "41", "42"]]);
  assert.equal(await tab.unsaved(), 0);
});

test("half a number is kept but not sent, and a cell put back as it was is neither", async (t) => {
  const { server, tab } = await withTab(t);
  await tab.types({ 1: "4" }, { typing: true });
  await tab.types({ 2: "42" });
  await tab.types({ 2: "" });
  await tab.send();
  assert.deepEqual([server.batches, await tab.unsaved(), await tab.shows(1)], [[], 1, "4"]);
});

test("a long paste goes in batches of 500, in order", async (t) => {
  const { server, tab } = await withTab(t);
  const texts = Array.from({ length: 1001 }, (_, index) => String(index));
  await tab.types({ ...texts });
  await tab.send();
  assert.deepEqual(textsSent(server), [texts.slice(0, 500), texts.slice(500, 1000), ["1000"]]);
});

test("a correction typed while its cell is on its way follows it, with no clash", async (t) => {
  const { device, server, tab } = await withTab(t);
  const release = holdAnswers(device);
  await tab.types({ 1: "14", 2: "42" });
  const sent = tab.send();
  await settled();
  await tab.types({ 1: "41", 2: "" });
  assert.equal(await tab.shows(1), "41");
  release();
  await sent;
  assert.deepEqual([server.cells, await tab.unsaved()], [{ a1: "41", a2: "" }, 0]);
});

test("with no connection entries wait, and go by themselves when it is back", async (t) => {
  const { device, server, tab } = await withTab(t);
  device.goOffline();
  await tab.types({ 1: "41" });
  await tab.send();
  await tab.types({ 2: "42" });
  await device.waits(3000);
  assert.deepEqual([tab.outbox.trouble, await tab.unsaved()], ["offline", 2]);
  device.goOnline();
  await device.waits(3000);
  assert.deepEqual([tab.outbox.trouble, textsSent(server)], [null, [["41"], ["42"]]]);
});

test("a batch whose answer is lost goes again unchanged, from a new tab too", async (t) => {
  const { device, server, tab } = await withTab(t);
  device.line = (deliver) => Promise.reject(deliver());
  await tab.types({ 1: "14" });
  await tab.send();
  await tab.types({ 1: "41" });
  device.goOnline();
  await (await device.openTab()).send();
  assert.deepEqual(server.batches[1], server.batches[0]);
  assert.deepEqual([server.cells, server.writes, await tab.unsaved()], [{ a1: "41" }, 2, 0]);
});

test("a request that hangs is given up after 30 seconds, and tried again", async (t) => {
  const { device, server, tab } = await withTab(t);
  device.line = (_deliver, _url, { signal }) => new Promise((_, reject) => signal.addEventListener("abort", reject));
  await tab.types({ 1: "41" });
  tab.send();
  await device.waits(30_000);
  assert.equal(tab.outbox.trouble, "offline");
  device.goOnline();
  await device.waits(3000);
  assert.deepEqual(server.cells, { a1: "41" });
});

for (const [name, answer, trouble] of [
  ["a server's error", () => new Response("<h1>502</h1>", { status: 502 }), "offline"],
  ["a hotel's sign-in page", () => new Response("<h1>Wi-Fi</h1>"), "offline"],
  ["a stale token", () => new Response("", { status: 403 }), "signedOut"],
  ["a redirect to signing in", () => ({ type: "opaqueredirect", json: () => Promise.reject() }), "signedOut"],
]) {
  test(`${name} is not taken for an answer`, async (t) => {
    const { device, tab } = await withTab(t);
    device.line = answer;
    await tab.types({ 1: "41" });
    await tab.send();
    assert.deepEqual([tab.outbox.trouble, tab.storage.unsentIn(await tab.record())], [trouble, 1]);
  });
}

test("a batch that is refused whole keeps its texts, and is not sent again", async (t) => {
  const { device, tab } = await withTab(t);
  device.line = () => Response.json({ error: "Locked" }, { status: 400 });
  await tab.types({ 1: "41" });
  await tab.send();
  const record = await tab.record();
  assert.deepEqual([tab.storage.unsentIn(record), record.refused[row(1)].error, await tab.shows(1)], [0, "Locked", "41"]);
});

test("one measurement's trouble does not hold up another's entries", async (t) => {
  const { device, server, tab } = await withTab(t);
  device.line = (deliver, url) => (url === "a" ? new Response("", { status: 500 }) : deliver());
  await tab.types({ 1: "41" });
  await tab.types({ 1: "51" }, { url: "b" });
  await tab.send();
  assert.deepEqual([server.cells, tab.outbox.trouble, await tab.unsaved()], [{ b1: "51" }, "offline", 1]);
});

test("another user's entries wait for their own sign-in", async (t) => {
  const { device, server, tab } = await withTab(t);
  await tab.types({ 1: "41" });
  await (await device.openTab(2)).send();
  assert.deepEqual([server.batches, await tab.unsaved()], [[], 1]);
});

test("two tabs that send at once save each entry once", async (t) => {
  const { device, server, tab } = await withTab(t);
  const other = await device.openTab();
  await Promise.all([tab.types({ 1: "41" }), other.types({ 2: "42" })]);
  await Promise.all([tab.send(), other.send()]);
  assert.deepEqual([server.cells, server.writes, await tab.unsaved()], [{ a1: "41", a2: "42" }, 2, 0]);
});

async function inAClash(t) {
  const { server, tab } = await withTab(t);
  server.cells.a1 = "50"; // a colleague's
  await tab.types({ 1: "41", 2: "42" });
  await tab.send();
  return { server, tab };
}

test("a clash keeps both values, and the rest of its batch is saved", async (t) => {
  const { server, tab } = await inAClash(t);
  const { text, stored } = (await tab.record()).refused[row(1)];
  assert.deepEqual([text, stored, server.cells], ["41", "50", { a1: "50", a2: "42" }]);
});

test("after a clash, typing again replaces the colleague's value", async (t) => {
  const { server, tab } = await inAClash(t);
  await tab.types({ 1: "41" });
  await tab.send();
  assert.deepEqual([server.cells.a1, await tab.unsaved()], ["41", 0]);
});

test("after a clash, discarding shows the colleague's value", async (t) => {
  const { tab } = await inAClash(t);
  await tab.discards(1);
  assert.deepEqual([await tab.shows(1), await tab.unsaved()], ["50", 0]);
});

test("a correction typed behind an entry that clashes does not overwrite the colleague", async (t) => {
  const { device, server, tab } = await withTab(t);
  server.cells.a1 = "50";
  device.goOffline();
  await tab.types({ 1: "14" });
  await tab.send();
  await tab.types({ 1: "41" });
  device.goOnline();
  await tab.send();
  assert.deepEqual([server.cells.a1, (await tab.record()).refused[row(1)].text], ["50", "41"]);
});

test("a slip that is refused gives way to the correction typed behind it", async (t) => {
  const { device, server, tab } = await withTab(t);
  device.goOffline();
  await tab.types({ 1: "4l" });
  await tab.send();
  await tab.types({ 1: "41" });
  device.goOnline();
  await tab.send();
  assert.deepEqual([server.cells, await tab.unsaved()], [{ a1: "41" }, 0]);
});

test("the server is told how long an entry has waited", async (t) => {
  const { device, server, tab } = await withTab(t);
  await tab.types({ 1: "41" }, { typedAt: Date.now() });
  await device.waits(90_000);
  await tab.send();
  assert.equal(server.batches[0].cells[0].waited, 90);
});

for (const [cause, trouble] of [
  ["busy", "busy"],
  ["no_space", "noSpace"],
]) {
  test(`entries wait while the server cannot write (${cause}), and then go by themselves`, async (t) => {
    const { device, server, tab } = await withTab(t);
    device.line = () => Response.json({ detail: "Nothing was saved.", cause }, { status: 503 });
    await tab.types({ 1: "41" });
    await tab.send();
    assert.deepEqual([tab.outbox.trouble, await tab.unsaved(), await tab.shows(1)], [trouble, 1, "41"]);
    device.goOnline();
    await device.waits(3000);
    assert.deepEqual([tab.outbox.trouble, await tab.unsaved(), server.writes], [null, 0, 1]);
  });
}
