// The Viewer page: its form, its readouts, and the loading of models.

import { nextPaint, find, make, asSentence, valuesOf, write } from "./dom.js";
import { onChoice, read } from "./files.js";
import { loadRenderer } from "./renderer-loader.js";
import { setAnimations, showPlayback } from "./playback.js";
import { present, withCanvases } from "./canvases.js";

/** @typedef {{mode: string, convention: string, rows: number[][], planes: (number | null)[] | null,
 *   compare: string, clear: number, distance: number | null, message: string,
 *   playback: import("./playback.js").Playback | null}} Readouts */
/** @typedef {import("./modules/live.js").ModelFiles} ModelFiles */
/** @typedef {{name: string, counts: [number, string][], isShown: boolean, environment: string | null,
 *   animations: string[], warnings: string[]}} LoadResult */

const form = find("#controls", HTMLFormElement);
const mode = find("[name=mode]", HTMLSelectElement, form);
const planes = ["near", "far"].map((name) => find(`[name=${name}]`, HTMLInputElement, form));
const environmentFile = find("[name=environment] [value=file]", HTMLOptionElement, form);
const choice = find("#choice", HTMLSelectElement);
/** What was dropped last, while it has other models to choose. @type {ModelFiles | undefined} */
let files;
/** The number of loads that have begun. */
let loads = 0;
/** The name and counts of the model that is shown. */
let description = find("#loaded", HTMLElement).textContent ?? "";
/** The number of changes to the form that have not reached the viewer yet. */
let pending = 0;
/** Why the form's last values were refused. */
let formError = "";

export function open() {
  present({ convention: "webgpu", shape: "pair", onFrame });
}

/** @param {import("./files.js").NamedFile[]} given */
export function take(given) {
  load(async (isLatest) => {
    const [uploads, module] = await Promise.all([read(given), loadRenderer()]);
    if (!isLatest()) return;
    setModelFiles(undefined);
    setModelFiles(new module.ModelFiles(uploads));
  });
}

/** Fills the menu with the models among some files, and frees the earlier files. @param {ModelFiles | undefined} next */
function setModelFiles(next) {
  files?.free();
  files = next;
  // A narrow menu cuts off the end of a path, so the format comes first.
  const option = (/** @type {string} */ label) => new Option(label.replace(/^.*\.(\w+)$/s, (path, format) => `${format.toUpperCase()}: ${path}`), label);
  choice.replaceChildren(...(next?.choices() ?? []).map(option));
  find("#choosing", HTMLElement).hidden = choice.length < 2;
}

/** Shows the model that the menu names once `prepare` has ended, unless another load has begun by then.
 * @param {(isLatest: () => boolean) => Promise<void>} [prepare] */
async function load(prepare) {
  const own = ++loads;
  const isLatest = () => own === loads;
  write("#loaded", "Loading…");
  write("#model-error", "");
  let problem = "";
  /** @type {string[]} */
  let warnings = [];
  try {
    await prepare?.(isLatest);
    await nextPaint();
    warnings = await withCanvases((canvases) => (isLatest() && files ? showLoadResult(JSON.parse(canvases.load(files, choice.selectedIndex))) : []));
  } catch (error) {
    problem = asSentence(error);
  }
  if (!isLatest()) return;
  // With nothing else to choose, the files would only hold on to memory.
  if (choice.length < 2) setModelFiles(undefined);
  write("#loaded", description);
  write("#model-error", problem);
  if (warnings.length > 0) {
    const list = make("ul", "");
    list.append(...warnings.map((warning) => make("li", warning)));
    find("#model-error", HTMLElement).append(list);
  }
}

/** Updates the panel for a model or an environment that has been loaded, and returns its warnings. @param {LoadResult} result */
function showLoadResult({ name, counts, isShown, environment, animations, warnings }) {
  if (isShown) {
    description = `${name}: ${counts.filter(([number]) => number > 0).map(count).join(", ")}.`;
    planes.forEach((plane) => (plane.value = ""));
    setAnimations(animations);
  }
  if (environment !== null) {
    Object.assign(environmentFile, { text: environment, hidden: false, disabled: false, selected: true });
    find("#light", HTMLDetailsElement).open = true;
  }
  if (isShown || environment !== null) form.dispatchEvent(new Event("input"));
  return warnings;
}

/** @param {[number, string]} _ */
const count = ([number, noun]) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} value */
function formatNumber(value) {
  const size = Math.abs(value);
  return size === 0 || (size >= 1e-3 && size < 1e5) ? String(+value.toFixed(Math.max(0, 4 - Math.max(0, Math.floor(Math.log10(size)))))) : value.toExponential(1);
}

/** @param {import("./canvases.js").Frame[]} frames */
function onFrame(frames) {
  const readouts = frames.flatMap((frame) => frame.viewer ?? []);
  const [first] = readouts;
  if (!first) return;
  // The keys 1 to 7 also change the mode, so the form follows the viewer.
  if (pending === 0) mode.value = first.mode;
  showPlayback(first.playback);
  planes.forEach((plane, index) => (plane.placeholder = `fit: ${formatNumber(first.planes?.[index] ?? Infinity)}`));
  write("#projection caption", `Projection, ${first.convention}`);
  find("#projection tbody", HTMLElement).replaceChildren(...first.rows.map((entries) => {
    const row = make("tr", "");
    row.append(...entries.map((entry) => make("td", formatNumber(entry), entry === 0 ? "zero" : "")));
    return row;
  }));
  write("#state", `Depth test ${first.compare}, cleared to ${first.clear}.`);
  const distance = readouts.find((one) => one.distance !== null)?.distance;
  write("#distance", distance ? formatNumber(distance) : "none");
  write("#lens-error", formError || (first.message && asSentence(first.message)));
}

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", async () => {
  const value = valuesOf(form);
  write("#fovy", `${value("fovy")}°`);
  write("#elevation", value("elevation") === "0" ? "off" : `${value("elevation")}°`);
  write("#exposure", `${value("exposure")} stops`);
  const controls = JSON.stringify({
    mode: value("mode"),
    convention: ["api", "eye", "direction"].map(value).join(),
    orthographic: value("lens") === "orthographic",
    fovy: +value("fovy"),
    near: value("near"),
    far: value("far"),
    light: {
      ...Object.fromEntries(["environment", "lights", "background", "shadows", "toneMap"].map((name) => [name, value(name)])),
      ...Object.fromEntries(["rotation", "azimuth", "elevation", "exposure"].map((name) => [name, +value(name)])),
    },
  });
  pending += 1;
  formError = await withCanvases((canvases) => canvases.control(controls)).then(() => "", asSentence);
  pending -= 1;
});
choice.addEventListener("change", () => load());
onChoice(find("#model", HTMLInputElement), take);
