// "Test this browser". The report is of the very file that is saved.

import { ask, show } from "./answers.js";
import { all, breathe, find, write } from "./dom.js";
import { blob, onChoice, read, save } from "./files.js";
import { live, webgpuName } from "./live.js";

/** @typedef {import("./files.js").Upload} Upload */

const run = find("#run", HTMLButtonElement);
const testing = find("#testing", HTMLElement);
const report = find("#report", HTMLIFrameElement);
const [saveCaptures, saveReport] = [find("#save-captures", HTMLElement), find("#save-report", HTMLElement)];
/** This browser's captures, and other machines'. @type {{own: Upload[], others: Upload[]}} */
const archives = { own: [], others: [] };

/** @param {import("./files.js").Given[]} given */
export function take(given) {
  present(read(given).then(async (more) => {
    // They are kept only if they can be merged.
    const others = [...archives.others.filter((old) => !more.some((one) => isSame(one, old))), ...more];
    const answer = await ask("compare", [...archives.own, ...others]);
    archives.others = others;
    return answer;
  }));
}

/** @param {Upload} a @param {Upload} b */
const isSame = (a, b) => a.bytes.length === b.bytes.length && a.bytes.every((byte, index) => byte === b.bytes[index]);

/** The page has all that the command's text would. @param {Promise<import("./answers.js").Answer>} asked */
async function present(asked) {
  const page = (await show("#outcome", asked.then((answer) => ({ ...answer, text: "" }))))?.file;
  if (page) {
    report.srcdoc = new TextDecoder().decode(page);
    report.hidden = saveReport.hidden = false;
  }
  saveCaptures.hidden = archives.own.length === 0;
  find("#results", HTMLElement).hidden = saveCaptures.hidden && saveReport.hidden;
}

/** @param {string} step @param {number} [done] */
function tell(step, done) {
  write("#testing span", step);
  const bar = find("progress", HTMLProgressElement, testing);
  if (done === undefined) bar.removeAttribute("value");
  else bar.value = done;
  return breathe();
}

async function test() {
  const apis = all("[name=tested]:checked").map((box) => box.getAttribute("value") ?? "");
  if (apis.length === 0) throw new Error("choose WebGPU, WebGL 2 or both");
  await tell("loading the renderer");
  // Without the words that every browser has.
  const system = navigator.userAgent.replace(/^Mozilla\S* | AppleWebKit\S*| \(KHTML, like Gecko\)/g, "");
  const bytes = await (await live()).drawSuite(apis, system, await webgpuName(), tell);
  archives.own = [{ name: "captures.zip", bytes }];
  await tell("judging");
  return ask("compare", [...archives.own, ...archives.others]);
}

run.addEventListener("click", async () => {
  [run.disabled, testing.hidden] = [true, false];
  write("#outcome", "");
  const asked = test();
  await asked.catch(() => {});
  await present(asked);
  [run.disabled, testing.hidden] = [false, true];
  if (document.activeElement === document.body) (saveCaptures.hidden ? run : saveCaptures).focus();
});
saveCaptures.addEventListener("click", () => archives.own.forEach(({ name, bytes }) => save(name, blob(bytes, "application/zip"))));
saveReport.addEventListener("click", () => save("report.html", new Blob([report.srcdoc], { type: "text/html" })));
onChoice(find("#others", HTMLInputElement), take);
