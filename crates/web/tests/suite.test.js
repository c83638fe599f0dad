// "Test this browser", and the report.

import assert from "node:assert/strict";
import { readFileSync, rmSync } from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";

import { APIS, OUT, download, drop, eventually, file, launch, png, scratch, screenshot, shows, slowFiles, unzip, visit, without, zip } from "./support.js";

const browser = await launch();

/** A folder with one picture, which is a ramp of red over this much green. */
function pictures(folder, green) {
  file(`${folder}/ramp.png`, png(64, 48, (x) => [4 * x, green, 0]));
  return `${scratch}/${folder}`;
}

test("the suite passes on each API, and its captures merge", () => visit(browser, "#test", async (page) => {
  const report = page.frameLocator("#report");
  for (const api of APIS) {
    for (const one of APIS) await page.setChecked(`[name=tested][value=${one}]`, one === api);
    await page.click("#run");
    await page.waitForSelector("#run:enabled", { timeout: 300_000 });
    await page.waitForSelector("#outcome .badge", { timeout: 300_000 });
    assert.match(await page.innerText("#outcome"), new RegExp(`^(identical|equivalent)\\s+${api}-swiftshader drew ${api === "webgl" ? 14 : 16} of 16 scenes`));
    assert.equal(await download(page, "#save-captures", `${OUT}/${api}.zip`), "captures.zip");
    rmSync(`${OUT}/${api}`, { recursive: true, force: true });
    unzip(`${OUT}/${api}.zip`, `${OUT}/${api}`);

    const { adapters, scenes } = JSON.parse(readFileSync(`${OUT}/${api}/manifest.json`));
    assert.deepEqual(adapters.map(({ backend, failure }) => [backend, failure]), [[api, null]]);
    const lacking = scenes.filter((scene) => !scene.drawn_by.includes(api)).map((scene) => scene.id);
    assert.deepEqual([scenes.length, lacking], [16, api === "webgl" ? ["mandelbrot", "mandelbrot-deep"] : []]);
  }
  await page.setInputFiles("#others", `${OUT}/webgpu.zip`);
  await report.locator("[aria-label^='teapot on webgpu']").waitFor();
  assert.match(await page.innerText("#outcome"), /^(identical|equivalent)\s/);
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

test("a run with a lost device and an absent API is incomplete, and says what was drawn", () => visit(browser, "#test", async (page) => {
  await page.evaluate(() => {
    const { requestDevice } = GPUAdapter.prototype;
    let [device, scenes] = [undefined, 0];
    GPUAdapter.prototype.requestDevice = async function (...values) {
      return (device = await requestDevice.apply(this, values));
    };
    const step = document.querySelector("#testing span");
    new MutationObserver(() => step.textContent.startsWith("drawing") && ++scenes === 4 && device.destroy()).observe(step, { childList: true });
  });
  await page.click("#run");
  await shows(page, "#outcome", /^incomplete.*webgl failed: there is no graphics adapter.*webgpu-swiftshader drew 3 of 16 scenes.*webgl drew 0 of 16/s);
  assert.match(await page.frameLocator("#report").locator("h1").innerText(), /incomplete\s+16 scenes \(webgpu-swiftshader drew 3, webgl drew 0\)/);
  await screenshot(page, "test-incomplete");
}, { prepare: without("webgl2"), allowErrors: true }));

test("added captures are listed, named above their columns, and can be removed", () => visit(browser, "#test", async (page) => {
  const listed = () => page.locator("#sources span").allInnerTexts();
  pictures("slow", 0);
  // The second comes while the first is still being judged.
  await page.setInputFiles("#others", zip("slow"));
  await drop(page, "h1:visible", [pictures("<b>laptop", 0)]);
  await eventually(async () => assert.deepEqual(await listed(), ["slow.zip", "<b>laptop/"]));
  await page.evaluate(() => window.release());
  await shows(page, "#outcome", /^identical/);
  assert.match(await page.frameLocator("#report").locator("thead").innerText(), /slow.zip.*<b>laptop/s);

  await page.setInputFiles("#others", file("broken.zip", "PK"));
  await shows(page, "#outcome", /^broken.zip cannot be read/);
  assert.ok(await page.isHidden("#report") && await page.isHidden("#save-report"));
  await page.click("[aria-label='Remove broken.zip']");
  await shows(page, "#outcome", /^identical/);

  // Saved captures of one name, as two devices would send them.
  const adapter = { id: "metal", backend: "metal", name: "A GPU", driver: "", system: "", failure: null };
  const scene = { id: "ramp", title: "ramp", about: "", fingerprint: "", multisampled: false, known_difference: null, stem: "ramp",
    files: { metal: ["png"] }, has_reference: false, has_unlit: false, has_distances: false, drawn_by: ["metal"] };
  file("captures/manifest.json", JSON.stringify({ version: 2, adapters: [adapter], scenes: [scene] }));
  file("captures/ramp.metal.png", readFileSync(`${scratch}/slow/ramp.png`));
  for (const _ of [1, 2]) await page.setInputFiles("#others", zip("captures"));
  await drop(page, "h1:visible", [`${scratch}/captures`]);
  await eventually(async () => assert.deepEqual(
    await page.frameLocator("#report").locator(".source").allInnerTexts(), ["from captures.zip", "from captures.zip (2)", "from captures/"]));
  await screenshot(page, "test-sources");

  // One folder with a device's folder, another's archive, and a note.
  for (const name of ["manifest.json", "ramp.metal.png"]) file(`devices/laptop/${name}`, readFileSync(`${scratch}/captures/${name}`));
  file("devices/phone.zip", readFileSync(zip("captures")));
  file("devices/notes.txt", "two devices");
  await drop(page, "h1:visible", [`${scratch}/devices`]);
  await shows(page, "#outcome", /from devices\/laptop\/.*from devices\/phone.zip/s);
  await drop(page, "h1:visible", [`${scratch}/slow/ramp.png`]);
  await shows(page, "#outcome", /^ramp.png is one picture/);
}, { prepare: slowFiles }));

test("the inspector loads pictures that lie beside the report, after their thumbnails were seen", async () => {
  await visit(browser, "#test", async (page) => {
    pictures("a", 10);
    pictures("b", 200);
    await page.setInputFiles("#others", [zip("a"), zip("b")]);
    await download(page, "#save-report", `${scratch}/report.html`);
  });
  // The page as `compare` writes it past 8 MB, with lazy pictures in files of their own, and its table out of view.
  const beside = new Map();
  const html = readFileSync(`${scratch}/report.html`, "utf8").replace(/<img src="data:image\/png;base64,([^"]*)"/g, (_, data) => {
    const name = `index_${beside.size}.png`;
    beside.set(name, file(name, Buffer.from(data, "base64")));
    return `<img loading="lazy" src="${name}"`;
  }).replace("<main>", '<main style="margin-top: 10000px">');
  assert.ok(beside.size >= 2);
  beside.set("index.html", file("index.html", html));

  const inspect = async (page) => {
    const tile = page.locator(".tile").last();
    await tile.scrollIntoViewIfNeeded();
    await page.waitForFunction(() => [...document.querySelectorAll(".tile img")].every((one) => one.complete && one.naturalWidth));
    await tile.click();
  };
  // From a server, as only there can a page read the pixels of a file.
  const prepare = (page) => page.route("**/saved/*", (route) => route.fulfill({ path: beside.get(route.request().url().split("/").pop()) }));
  await visit(browser, "saved/index.html", async (page) => {
    await inspect(page);
    await shows(page, "#readout", /^pixel 32, 24: 128 10 0 255 on a-zip, 128 200 0 255 on b-zip$/);
    const greens = await page.$eval("canvas", (one) => [0.4, 0.6].map((x) => one.getContext("2d").getImageData(x * one.width, 9, 1, 1).data[1]));
    assert.deepEqual(greens, [10, 200]);

    const local = await browser.newPage();
    await local.goto(pathToFileURL(beside.get("index.html")).href);
    await inspect(local);
    await shows(local, "#readout", /^pixel 32, 24: .* only if its folder is served/);
    await local.close();

    rmSync(beside.get("index_2.png"));
    const broken = await browser.newPage();
    await broken.goto(pathToFileURL(beside.get("index.html")).href);
    await inspect(broken);
    await shows(broken, "#readout", /^index_2.png cannot be loaded/);
    await broken.close();
  }, { prepare });
});
