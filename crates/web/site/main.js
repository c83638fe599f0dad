// Which page is shown, and where a dropped or pasted file goes. An address is `#PAGE/PART?VALUES`.

import { find, markCurrent, showOnly } from "./dom.js";
import * as examples from "./examples.js";
import { dropped, named } from "./files.js";
import * as matrix from "./matrix.js";
import { diff, doctor } from "./pictures.js";
import { present } from "./stage.js";
import * as test from "./suite.js";
import * as viewer from "./viewer.js";

/** @typedef {{open?(part: string, values: URLSearchParams): void,
 *   take?(given: import("./files.js").Given[], target: EventTarget | null): void}} Page */

const PAGES = new Map(Object.entries(/** @type {Record<string, Page>} */ ({ viewer, examples, matrix, diff, doctor, test })));

/** @type {Page} */
let page = viewer;

function route() {
  const [, asked = "", part = "", values = ""] = /^#(\w*)\/?([^?]*)\??(.*)$/s.exec(location.hash) ?? [];
  const name = PAGES.has(asked) ? asked : "viewer";
  page = PAGES.get(name) ?? viewer;
  showOnly("page", name);
  markCurrent("header nav", `#${name}`);
  document.title = `${find("header [aria-current]", HTMLElement).textContent} · clipspace`;
  present(undefined);
  page.open?.(part, new URLSearchParams(values));
}

/** A page that takes no files passes them to the viewer.
 * @param {import("./files.js").Given[]} given @param {EventTarget | null} target */
function give(given, target) {
  if (given.length === 0) return;
  if (!page.take) location.hash = "#viewer";
  (page.take ?? viewer.take)(given, target);
}

addEventListener("hashchange", route);
for (const kind of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  addEventListener(kind, async (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", kind === "dragover");
    if (kind === "drop") give(await dropped(event.dataTransfer), event.target);
  });
}
addEventListener("paste", ({ clipboardData, target }) => {
  // A spreadsheet copies a picture of its cells with their text.
  if (!(target instanceof HTMLTextAreaElement)) give(named(clipboardData?.files ?? []), target);
});
route();
