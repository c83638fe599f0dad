// The viewer's panel.

import { breathe, find, make, sentence, valuesOf, write } from "./dom.js";
import { onChoice, read } from "./files.js";
import { present, withStage } from "./stage.js";

/** @typedef {{mode: string, convention: string, rows: number[][], planes: (number | null)[] | null,
 *   compare: string, clear: number, distance: number | null, message: string}} Readouts */
/** @typedef {{name: string, counts: [number, string][], isShown: boolean, warnings: string[]}} Account */

const form = find("#controls", HTMLFormElement);
const mode = find("[name=mode]", HTMLSelectElement, form);
const planes = ["near", "far"].map((name) => find(`[name=${name}]`, HTMLInputElement, form));
/** Changes of the form that the viewer has yet to get. */
let pending = 0;
/** Why the form's last values were refused. */
let refusal = "";

export function open() {
  present({ convention: "webgpu", shape: "pair", onFrame });
}

/** @param {import("./files.js").Given[]} given */
export async function take(given) {
  const before = find("#loaded", HTMLElement).textContent ?? "";
  write("#loaded", "Loading…");
  write("#model-trouble", "");
  try {
    const uploads = await read(given);
    await breathe();
    /** @type {Account} */
    const { name, counts, isShown, warnings } = JSON.parse(await withStage((stage) => stage.load(uploads)));
    write("#loaded", isShown ? `${name}: ${counts.filter(([number]) => number > 0).map(count).join(", ")}.` : before);
    const more = warnings.length > 5 ? [`And ${warnings.length - 5} more.`] : [];
    write("#model-trouble", [...warnings.slice(0, 5), ...more].join("\n"));
    if (!isShown) return;
    planes.forEach((plane) => (plane.value = ""));
    form.dispatchEvent(new Event("input"));
  } catch (error) {
    write("#loaded", before);
    write("#model-trouble", sentence(error));
  }
}

/** @param {[number, string]} _ */
const count = ([number, noun]) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} value */
function short(value) {
  const size = Math.abs(value);
  return size === 0 || (size >= 1e-3 && size < 1e5) ? String(+value.toFixed(Math.max(0, 4 - Math.max(0, Math.floor(Math.log10(size)))))) : value.toExponential(1);
}

/** @param {import("./stage.js").Frame[]} frames */
function onFrame(frames) {
  const readouts = frames.flatMap((frame) => frame.viewer ?? []);
  const [first] = readouts;
  if (!first) return;
  // The keys 1 to 7 choose it too.
  if (pending === 0) mode.value = first.mode;
  planes.forEach((plane, index) => (plane.placeholder = `fit: ${short(first.planes?.[index] ?? Infinity)}`));
  write("#projection caption", `Projection, ${first.convention}`);
  find("#projection tbody", HTMLElement).replaceChildren(...first.rows.map((entries) => {
    const row = make("tr", "");
    row.append(...entries.map((entry) => make("td", short(entry), entry === 0 ? "zero" : "")));
    return row;
  }));
  write("#state", `Depth test ${first.compare}, cleared to ${first.clear}.`);
  const distance = readouts.find((one) => one.distance !== null)?.distance;
  write("#distance", distance ? short(distance) : "none");
  write("#lens-trouble", refusal || (first.message && sentence(first.message)));
}

form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("input", async () => {
  const value = valuesOf(form);
  write("#fovy", `${value("fovy")}°`);
  const controls = JSON.stringify({
    mode: value("mode"),
    convention: ["api", "eye", "direction"].map(value).join(),
    orthographic: value("lens") === "orthographic",
    fovy: +value("fovy"),
    near: value("near"),
    far: value("far"),
  });
  pending += 1;
  refusal = await withStage((stage) => stage.control(controls)).then(() => "", sentence);
  pending -= 1;
});
onChoice(find("#model", HTMLInputElement), take);
