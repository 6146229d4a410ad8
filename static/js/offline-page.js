import { element } from "./dom.js";
import { allRecords, hasPage } from "./storage.js";

const records = (await allRecords()).sort((a, b) => b.openedAt - a.openedAt);
for (const [path, title] of new Map(records.map((each) => [each.path, each.title]))) {
  if (!(await hasPage(path))) continue;
  document.querySelector("#kept").append(element("li", {}, element("div", {}, element("a", { href: path }, title))));
}
