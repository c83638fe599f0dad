// The Shader page: draws a pasted shader, plays it if it has a uniform for the time, and shows its findings, as
// `clipspace shader` does.

import { asSentence, find, nextPaint, valuesOf, write } from "./dom.js";
import { tooMany } from "./files.js";
import { loadRenderer } from "./renderer-loader.js";

/** The uniforms that are taken for the time in seconds. */
const TIME_NAMES = ["time", "iTime", "u_time", "elapsed"];
const MAX_FILE_BYTES = 1 << 20;

const form = find("#shader", HTMLFormElement);
const editor = find("textarea", HTMLTextAreaElement, form);
const canvas = find("#shader-picture", HTMLCanvasElement);
const findings = find("#shader-findings", HTMLElement);
const play = find("#shader-play", HTMLButtonElement);

/** @type {{shader: import("./modules/live.js").PastedShader, uniforms: string, timeName?: string} | undefined} */
let current;
/** The work on the shader that was started last. The next waits for it, since a shader takes one call at a time. */
let working = Promise.resolve();
/** Counts the requests. Work that is not for the last one ends early. */
let version = 0;

export function open() {
  if (version === 0) check();
}

/** @param {import("./files.js").NamedFile[]} given */
export async function take(given) {
  const [{ name, file }] = given;
  if (given.length > 1) return showError(tooMany(given, "this page takes one shader"));
  const text = await file.slice(0, MAX_FILE_BYTES).text();
  if (file.size > MAX_FILE_BYTES || text.includes("\0")) return showError(`${name} is not a text file of at most 1 MiB`);
  editor.value = text;
  check();
}

/** A whole shader replaces the sample, and is checked at once. Other text is inserted as usual.
 * @param {ClipboardEvent} event */
export function paste(event) {
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (event.target instanceof HTMLInputElement || !/@(fragment|compute)\b/.test(text)) return;
  if (event.target !== editor || editor.value === editor.defaultValue) {
    event.preventDefault();
    editor.value = text;
  }
  setTimeout(check);
}

/** A compiler's error has several lines, and stays as it is. @param {unknown} error */
function showError(error) {
  const text = error instanceof Error ? error.message : String(error);
  write("#shader-error", text.includes("\n") ? text : asSentence(text));
}

/** Runs some work after the earlier work has ended. @param {(isCurrent: () => boolean) => Promise<void>} work */
function request(work) {
  const own = ++version;
  const isCurrent = () => own === version;
  play.textContent = "Play";
  working = working.then(() => (isCurrent() ? work(isCurrent) : undefined)).catch((error) => {
    if (!isCurrent()) return;
    write("#shader-status", "");
    play.textContent = "Play";
    showError(error);
  });
}

/** @param {ImageData} picture */
function show(picture) {
  Object.assign(canvas, { width: picture.width, height: picture.height });
  canvas.getContext("2d")?.putImageData(picture, 0, 0);
}

function check() {
  const value = valuesOf(form);
  request(async (isCurrent) => {
    current?.shader.free();
    [current, play.hidden] = [undefined, true];
    findings.replaceChildren();
    canvas.getContext("2d")?.reset();
    write("#shader-error", "");
    write("#shader-status", "Drawing…");
    const [, width, height] = /^\s*(\d{1,9})\s*[x×]\s*(\d{1,9})\s*$/i.exec(value("size")) ?? [];
    if (!width) throw new Error("the size must be a width and a height, such as 256x144");
    const { PastedShader } = await loadRenderer();
    const uniforms = value("uniforms");
    const shader = await PastedShader.open(value("source"), Number(width), Number(height), uniforms);
    current = { shader, uniforms, timeName: TIME_NAMES.find((name) => accepts(shader, `${name}=0`)) };
    shader.setUniforms(uniforms);
    show(await shader.draw());
    write("#shader-status", "Searching…");
    const html = await shader.check();
    if (!isCurrent()) return;
    // The library has escaped the shader's text.
    findings.innerHTML = html;
    write("#shader-status", "");
    play.hidden = !current.timeName;
  });
}

/** @param {import("./modules/live.js").PastedShader} shader @param {string} uniforms */
function accepts(shader, uniforms) {
  try {
    shader.setUniforms(uniforms);
    return true;
  } catch {
    return false;
  }
}

play.addEventListener("click", () => {
  const wasPlaying = play.textContent !== "Play";
  request(async (isCurrent) => {
    const start = performance.now();
    while (current && !wasPlaying && isCurrent() && canvas.checkVisibility()) {
      play.textContent = "Stop";
      current.shader.setUniforms(`${current.uniforms} ${current.timeName}=${(performance.now() - start) / 1000}`);
      show(await current.shader.draw());
      await nextPaint();
    }
    play.textContent = "Play";
  });
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  check();
});
editor.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) check();
});
