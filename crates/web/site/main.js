// The router: shows the page that the address names, as `#PAGE/PART?VALUES`, and hands it dropped and pasted
// files.

import * as diff from "./diff.js";
import * as doctor from "./doctor.js";
import { find, markCurrent, showOnly } from "./dom.js";
import * as examples from "./examples.js";
import { deliver, dropped, named } from "./files.js";
import * as matrix from "./matrix.js";
import { present } from "./canvases.js";
import * as shader from "./shader.js";
import * as test from "./suite.js";
import * as viewer from "./viewer.js";

/** @typedef {{open?(part: string, values: URLSearchParams): void,
 *   take?(given: import("./files.js").NamedFile[], target: EventTarget | null): void, paste?(event: ClipboardEvent): void}} Page */

const PAGES = new Map(Object.entries(/** @type {Record<string, Page>} */ ({ viewer, examples, shader, matrix, diff, doctor, test })));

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
 * @param {Parameters<typeof deliver>[0]} listing @param {EventTarget | null} target */
function give(listing, target) {
  const { take } = page;
  deliver(listing, (given) => {
    if (!take) location.hash = "#viewer";
    (take ?? viewer.take)(given, target);
  });
}

addEventListener("hashchange", route);
for (const kind of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  addEventListener(kind, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", kind === "dragover");
    if (kind === "drop") give(dropped(event.dataTransfer), event.target);
  });
}
addEventListener("paste", (event) => {
  // A spreadsheet copies a picture of its cells with their text.
  if (page.paste && event.clipboardData?.types.includes("text/plain")) page.paste(event);
  else give(named(event.clipboardData?.files ?? []), event.target);
});
route();
