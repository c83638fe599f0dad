// The Examples page: chooses the example and its convention.

import { find, markCurrent, showOnly } from "./dom.js";
import { present, withCanvases } from "./canvases.js";

/** @type {Map<string, import("./canvases.js").Content["shape"]>} */
const SHAPES = new Map([
  ["depth_buffer", "panes"], ["z_fighting", "panes"], ["frustum", "panes"], ["mistakes", "panes"],
  ["shadows", "pair"], ["still_life", "pair"], ["cube", "pair"], ["mandelbrot", "one"],
]);

const convention = find("#example-convention", HTMLSelectElement);
let example = "depth_buffer";

/** @param {string} name */
export function open(name) {
  if (SHAPES.has(name)) example = name;
  markCurrent("#examples", `#examples/${example}`);
  showOnly("example", example);
  present({ example, convention: convention.value, shape: SHAPES.get(example) ?? "pair" });
}

convention.addEventListener("change", () => open(example));
find("#reset", HTMLElement).addEventListener("click", () => {
  // If the renderer cannot be loaded, `open` reports it.
  withCanvases((canvases) => canvases.resetExample()).catch(() => {});
  open(example);
});
