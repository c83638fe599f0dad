// `explain` and `convert`. The form's values are in the address, after the `#`, which no server is sent.

import { ask, show } from "./answers.js";
import { find, valuesOf, write } from "./dom.js";

const FIELDS = ["m", "layout", "size", "from", "to", "code"];

const form = find("#matrix", HTMLFormElement);
/** @type {Promise<void> | undefined} */
let listing;
let pause = 0;

/** @param {string} _ @param {URLSearchParams} values */
export async function open(_, values) {
  // If the module cannot be loaded, the answers say so.
  await (listing ??= listNames().catch(() => (listing = undefined)));
  if (values.size > 0) form.reset();
  for (const name of FIELDS.filter((one) => values.has(one))) {
    const field = Object.assign(form.elements.namedItem(name) ?? {}, { value: values.get(name) });
    if (field instanceof HTMLSelectElement && field.selectedIndex < 0) field.selectedIndex = 0;
  }
  answer();
}

/** @param {import("./files.js").Given[]} given */
export async function take([first]) {
  find("textarea", HTMLTextAreaElement, form).value = await first?.file.slice(0, 1 << 16).text() ?? "";
  changed();
}

async function listNames() {
  write("#explained", "Loading…");
  const [engines = [], languages = []] = (await ask("names")).text.split("\n").map((line) => line.split(" "));
  find("#conventions", HTMLElement).append(...engines.map((name) => new Option("", name)));
  find("[name=code]", HTMLElement, form).append(...languages.map((name) => new Option(name)));
}

function answer() {
  const value = valuesOf(form);
  show("#explained", ask("explain", value("m"), value("layout"), value("size")));
  show("#converted", ask("convert", value("m"), value("layout"), value("size"), value("from"), value("to"), value("code")));
}

function link() {
  const value = valuesOf(form);
  const values = new URLSearchParams(FIELDS.filter(value).map((name) => [name, value(name)]));
  history.replaceState(null, "", `#matrix?${values}`);
  return location.href;
}

function changed() {
  write("#shared", "");
  answer();
  // Safari refuses a hundred addresses in ten seconds.
  clearTimeout(pause);
  pause = setTimeout(() => location.hash.startsWith("#matrix") && link(), 300);
}

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", changed);
find("#share", HTMLElement).addEventListener("click", async () => {
  const address = link();
  try {
    await navigator.clipboard.writeText(address);
    write("#shared", "Copied.");
  } catch {
    write("#shared", "Copy it from the address bar.");
  }
});
