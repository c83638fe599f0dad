// `diff` and `doctor`.

import { ask, show } from "./answers.js";
import { find } from "./dom.js";
import { blob, onChoice, read, save } from "./files.js";

/** @typedef {import("./files.js").Given} Given */

/** A place for one file, which shows it if a browser can. */
class Well {
  /** @type {Given | undefined} */
  given;

  /** @param {string} selector */
  constructor(selector) {
    this.element = find(selector, HTMLElement);
    this.image = find("img", HTMLImageElement, this.element);
    this.image.addEventListener("error", () => (this.image.hidden = true));
  }

  /** @param {Blob} picture */
  preview(picture) {
    URL.revokeObjectURL(this.image.src);
    Object.assign(this.image, { src: URL.createObjectURL(picture), hidden: false });
  }

  /** @param {Given} given */
  put(given) {
    this.given = given;
    this.preview(given.file);
    find("span", HTMLElement, this.element).textContent = given.name;
  }
}

const [a, b, heat, patient] = [new Well("#diff-a"), new Well("#diff-b"), new Well("#heat"), new Well("#patient")];
const [strict, depth] = [find("#strict", HTMLInputElement), find("#depth", HTMLInputElement)];

export const diff = {
  /** Two files fill both places. One goes where it was dropped, or else into the first that is free.
   * @param {Given[]} given @param {EventTarget | null} target */
  take([first, second], target) {
    const aimed = [a, b].find((well) => target instanceof Node && well.element.contains(target));
    if (first) (second ? a : aimed ?? (a.given ? b : a)).put(first);
    if (second) b.put(second);
    judge();
  },
};

export const doctor = {
  /** @param {Given[]} given */
  take([first]) {
    if (!first) return;
    patient.put(first);
    show("#diagnosis", read([first]).then(([picture]) => ask("doctor", picture)));
  },
};

async function judge() {
  if (!a.given || !b.given) return;
  heat.element.hidden = true;
  const asked = read([a.given, b.given]).then(([right, other]) => ask("diff", right, other, strict.checked, depth.checked));
  const map = (await show("#difference", asked))?.file;
  if (!map) return;
  heat.preview(blob(map, "image/png"));
  heat.element.hidden = false;
}

for (const well of [a, b]) onChoice(find("input", HTMLInputElement, well.element), (given) => diff.take(given, well.element));
onChoice(find("input", HTMLInputElement, patient.element), doctor.take);
for (const box of [strict, depth]) box.addEventListener("change", judge);
find("#calibration", HTMLElement).addEventListener("click", async () => {
  const archive = (await show("#diagnosis", ask("calibration")))?.file;
  if (archive) save("calibration.zip", blob(archive, "application/zip"));
});
