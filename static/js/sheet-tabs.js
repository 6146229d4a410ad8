// Shows one sheet at a time, for a method without points. `room-table.js` answers the same calls.

export function sheetTabs(form, sheets, { fill, onChosen }) {
  const grids = form.querySelector("#grids");
  const top = document.querySelector("#tabs");

  function markCurrentTab() {
    for (const tab of top.querySelectorAll("a")) {
      tab.ariaCurrent = new URL(tab.href).searchParams.get("sheet") === view.sheet.key ? "page" : null;
    }
    const tab = top.querySelector("[aria-current]");
    tab?.parentElement.scrollTo({ left: tab.offsetLeft - tab.parentElement.offsetLeft - 40 });
  }

  const view = {
    top,
    sheet: null,
    rooms: sheets.map((sheet) => ({ sheets: [sheet] })),
    open(key) {
      view.sheet = sheets.find((each) => each.key === key) ?? sheets[0];
      grids.replaceChildren(...view.sheet.blocks.map((block) => block.cloneNode(true)));
      onChosen();
      fill(grids.children);
      markCurrentTab();
    },
    neighbour: (step) => sheets[sheets.indexOf(view.sheet) + step]?.key,
    block: (_key, role) => grids.querySelector(`[data-role="${role}"]`),
    showVerdicts: markCurrentTab, // they come within the tabs
    refresh() {},
    showDone() {},
  };
  return view;
}
