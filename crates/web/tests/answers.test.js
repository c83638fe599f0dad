// The pages that answer, and "Test this browser".

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, test } from "node:test";

import { APIS, OUT, ROOT, SITE_URL, download, drop, eventually, launch, paste, png, screenshot, shows, visit } from "./support.js";

const browser = await launch();
const scratch = mkdtempSync(`${tmpdir()}/clipspace-`);
after(() => browser.close().then(() => rmSync(scratch, { recursive: true })));

function file(name, content) {
  writeFileSync(`${scratch}/${name}`, content);
  return `${scratch}/${name}`;
}

const unzip = (archive, folder) => execFileSync("python3", ["-m", "zipfile", "-e", archive, folder]);

test("a pasted matrix is explained and converted, and its link gives the same", async () => {
  // OpenGL's, with near 1 and far 9. On 0..1 its third row is -9/8 and -9/8.
  const source = "glm::mat4(1.5, 0, 0, 0,  0, 2, 0, 0,  0, 0, -1.25, -1,  0, 0, -2.25, 0) // <img src=x> & #50%";
  const check = async (page) => {
    await shows(page, "#explained", /opengl,rh +1 +9 /);
    await shows(page, "#converted", /mat4x4f.*-1\.125.*-1\.125/s);
    assert.equal(await page.inputValue("textarea"), source);
  };
  let link;
  await visit(browser, "#matrix", async (page) => {
    await shows(page, "#explained", /perspective/i);
    await page.fill("textarea", "1 2 <b>3</b>");
    await shows(page, "#explained", /16/);
    await page.fill("textarea", "");
    await paste(page, source);
    await page.selectOption("[name=code]", "wgsl");
    await check(page);
    await page.click("#share");
    await shows(page, "#shared", /Copied/);
    link = await page.evaluate(() => navigator.clipboard.readText());
    await screenshot(page, "matrix");
  });
  assert.ok(link.startsWith(`${SITE_URL}#matrix?`));
  await visit(browser, link.slice(SITE_URL.length), check);
});

test("diff names a flip, of a dropped picture and a pasted one", () => visit(browser, "#diff", async (page) => {
  const ramp = (x, y) => [2 * x, 2 * y, (x >> 4) % 2 * 200];
  await drop(page, "#diff-a", [file("right.png", png(120, 90, ramp))]);
  await shows(page, "#diff-a", /right.png/);
  await paste(page, png(120, 90, (x, y) => ramp(x, 89 - y)));
  await shows(page, "#difference", /^different.*flipped-y/s);
  await page.waitForSelector("#heat img");
  await screenshot(page, "diff");
  await drop(page, "#diff-b", [`${scratch}/right.png`]);
  await shows(page, "#difference", /^identical/);
  await drop(page, "#diff-b", [file("<i>notes.png", "no picture")]);
  await shows(page, "#difference", /<i>notes.png cannot be read/);
}));

test("doctor gives the calibration scene, and names what is wrong with a picture of it", () => visit(browser, "#doctor", async (page) => {
  assert.equal(await download(page, "#calibration", `${scratch}/calibration.zip`), "calibration.zip");
  unzip(`${scratch}/calibration.zip`, `${scratch}/calibration`);
  assert.deepEqual(...[scratch, `${ROOT}/assets`].map((folder) => readFileSync(`${folder}/calibration/calibration.obj`)));
  await drop(page, "#patient", [`${ROOT}/docs/pictures/teapot.png`]);
  await shows(page, "#diagnosis", /not the calibration scene/);
  await drop(page, "#patient", [`${import.meta.dirname}/upside-down.png`]);
  await shows(page, "#diagnosis", /Something is wrong.*flipped-y/s);
  await screenshot(page, "doctor");
}, { colorScheme: "dark" }));

test("the suite passes on each API, and its captures merge", () => visit(browser, "#test", async (page) => {
  const report = page.frameLocator("#report");
  for (const api of APIS) {
    for (const one of APIS) await page.setChecked(`[name=tested][value=${one}]`, one === api);
    await page.click("#run");
    await page.waitForSelector("#run:enabled", { timeout: 300_000 });
    assert.match(await page.innerText("#outcome"), /^(identical|equivalent)$/);
    assert.equal(await download(page, "#save-captures", `${OUT}/${api}.zip`), "captures.zip");
    rmSync(`${OUT}/${api}`, { recursive: true, force: true });
    unzip(`${OUT}/${api}.zip`, `${OUT}/${api}`);

    const { adapters, scenes } = JSON.parse(readFileSync(`${OUT}/${api}/manifest.json`));
    assert.deepEqual(adapters.map(({ backend, failure }) => [backend, failure]), [[api, null]]);
    const lacking = scenes.filter((scene) => !scene.drawn_by.includes(api)).map((scene) => scene.id);
    assert.deepEqual([scenes.length, lacking], [12, api === "webgl" ? ["mandelbrot", "mandelbrot-deep"] : []]);
  }
  await page.setInputFiles("#others", file("broken.zip", "PK"));
  await shows(page, "#outcome", /broken.zip cannot be read/);
  await page.setInputFiles("#others", `${OUT}/webgpu.zip`);
  await report.locator("[aria-label^='teapot on webgpu']").waitFor();
  assert.match(await page.innerText("#outcome"), /^(identical|equivalent)$/);
  assert.match(await report.locator("tbody").innerText(), /not drawn: it has no compute shaders/);
  await screenshot(page, "test");
  await page.setViewportSize({ width: 375, height: 700 });
  await eventually(async () => {
    const { x, width } = await report.locator("[aria-label^='teapot on webgpu']").boundingBox();
    assert.ok(x + width < 375 && width > 60);
  });
  await screenshot(page, "phone-report");
  await report.locator("[aria-label^='teapot on webgl']").click();
  await report.locator("dialog[open]").getByText("Close").click();
  await report.locator("dialog").waitFor({ state: "hidden" });
}));
