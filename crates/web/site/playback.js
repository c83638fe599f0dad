// The viewer's controls for an animation: its menu, the button that pauses it, and its time.

import { find, write } from "./dom.js";
import { withCanvases } from "./canvases.js";

/** @typedef {{choice: number | null, isPaused: boolean, time: number, duration: number}} Playback */

const menu = find("#animation", HTMLSelectElement);
const button = find("#play", HTMLButtonElement);
const slider = find("#time", HTMLInputElement);
let isPaused = false;
/** The number of changes to these controls that have not reached the viewer yet. */
let pending = 0;

/** Fills the menu, and hides the controls if it is empty. @param {string[]} labels */
export function setAnimations(labels) {
  menu.replaceChildren(...labels.map((label) => new Option(label)));
  find("#playback", HTMLElement).hidden = labels.length === 0;
}

/** Makes the controls follow the frame that was drawn. @param {Playback | null} playback */
export function showPlayback(playback) {
  if (!playback || pending > 0) return;
  isPaused = playback.isPaused;
  if (document.activeElement !== menu) menu.selectedIndex = playback.choice ?? -1;
  write("#play", isPaused ? "Play" : "Pause");
  button.disabled = slider.disabled = playback.duration === 0;
  slider.max = String(playback.duration);
  slider.valueAsNumber = playback.time;
  write("#seconds", `${playback.time.toFixed(2)} s`);
}

/** @param {number} [time] */
async function apply(time) {
  const [choice, pauses] = [menu.selectedIndex, isPaused];
  pending += 1;
  await withCanvases((canvases) => canvases.play(choice, pauses, time)).finally(() => (pending -= 1));
}

menu.addEventListener("change", () => apply());
button.addEventListener("click", () => {
  isPaused = !isPaused;
  apply();
});
slider.addEventListener("input", () => {
  isPaused = true;
  apply(slider.valueAsNumber);
});
