// The shader page.

import assert from "node:assert/strict";
import { test } from "node:test";

import { drop, eventually, file, launch, paste, screenshot, shows, visit, without } from "./support.js";

const browser = await launch();

const pixel = (page, x, y) => page.evaluate(([x, y]) => [...document.querySelector("#shader-picture").getContext("2d").getImageData(x, y, 1, 1).data], [x, y]);
const marked = (page) => page.locator("#shader-findings mark.expression").allInnerTexts();

// The square root has no value in the left quarter, which is 64 × 144 pixels.
const RAMP = `// <img src=x> </pre>
@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {
  return vec4f(sqrt(uv.x - 0.25), 1.0, 0.0, 1.0);
}`;

test("the sample has one finding, not the square root that reaches no pixel, and it plays", () => visit(browser, "#shader", async (page) => {
  await shows(page, "#shader-findings", /1 finding among/);
  assert.deepEqual(await marked(page), ["pow(p.y + wave, 2.0)"]);
  assert.doesNotMatch(await page.innerText("#shader-findings"), /left out/);
  await screenshot(page, "shader");
  const before = await pixel(page, 10, 110);
  await page.click("#shader-play");
  await eventually(async () => assert.notDeepEqual(await pixel(page, 10, 110), before));
}));

for (const [api, prepare] of [["webgpu"], ["webgl", without("webgpu")]]) {
  test(`on ${api}, a pasted shader is drawn, its pixels are counted, and its text stays text`, () => visit(browser, "#shader", async (page) => {
    await shows(page, "#shader-findings", /finding/);
    await paste(page, RAMP);
    await shows(page, "#shader-findings", new RegExp(`on ${api}.*<img src=x> </pre>.*changes 9216 pixels`, "s"));
    assert.deepEqual(await marked(page), ["sqrt(uv.x - 0.25)"]);
    // The square root of 128.5 / 256 − 0.25 is 0.502.
    assert.deepEqual(await pixel(page, 128, 9), [128, 255, 0, 255]);
    assert.deepEqual((await pixel(page, 0, 0)).slice(1), [255, 0, 255]);
  }, { prepare }));
}

test("a shader that cannot be checked gets the cause, and the next one is checked", () => visit(browser, "#shader", async (page) => {
  await shows(page, "#shader-findings", /finding/);
  for (const [source, cause] of [
    ["@fragment fn main() -> <b>", /not valid WGSL.*<b>/s],
    [RAMP.replace("return", "var x = uv.x; while x < 2 { x = fract(3 * x); } if x > 0 { discard; } return"), /loop at line 3.* may never end/],
  ]) {
    await page.fill("#shader textarea", source);
    await page.fill("#shader [name=size]", "8x8");
    await page.click("text=Check it");
    await shows(page, "#shader-error", cause);
    assert.equal(await page.innerText("#shader-findings"), "");
  }
  await drop(page, "#shader textarea", [file("mended.wgsl", RAMP.replace("uv.x - 0.25", "uv.x"))]);
  await shows(page, "#shader-findings", /no finding/);
  assert.equal(await page.innerText("#shader-error"), "");
}));
