// The Examples page.

import assert from "node:assert/strict";
import { test } from "node:test";

import { APIS, bothCanvases, eventually, launch, captureCanvas, screenshot, shows, differingShare, visit, findPixels } from "./support.js";

const browser = await launch();
const SMALL = { viewport: { width: 640, height: 700 } };

/** Presses keys on a canvas, and gives the picture once that has changed from `before`. */
async function steer(page, before, ...keys) {
  await page.focus("#webgl canvas");
  for (const key of keys) await page.keyboard.press(key);
  return bothCanvases(page, (picture) => assert.ok(differingShare(picture, before) > 0.02, `${keys} did nothing`));
}

test("every example draws alike on both APIs", () => visit(browser, "#examples", async (page) => {
  let last;
  for (const [name, caption] of [["depth_buffer", /half grey at 1.667/], ["mistakes", /mirrored/], ["shadows"], ["cube"]]) {
    await page.click(`[href="#examples/${name}"]`);
    if (caption) await shows(page, "#webgl .captions", caption);
    last = await bothCanvases(page, (picture) => assert.ok(picture.width !== last?.width || picture.height !== last.height || differingShare(picture, last) > 0.1));
    await screenshot(page, name);
  }
  await page.click('[href="#examples/frustum"]');
  await page.selectOption("#example-convention", "vulkan,opencv,reversed");
  // These two are not compared between the APIs: the frustum is animated, and z-fighting depends on rounding.
  for (const [name, caption] of [["z_fighting", /Reversed depth/], ["frustum", /NDC of vulkan.*z from 1 to 0/]]) {
    await page.click(`[href="#examples/${name}"]`);
    for (const api of APIS) {
      await shows(page, `#${api} .captions`, caption);
      await eventually(async () => assert.ok(findPixels(await captureCanvas(page, api), (r, g, b) => r > Math.max(g, b) + 60).share > 0.001));
    }
    await screenshot(page, name);
  }
}, { viewport: { width: 900, height: 800 }, colorScheme: "dark" }));

test("the Mandelbrot set draws on WebGPU, and WebGL 2 says why not", () => visit(browser, "#examples/mandelbrot", async (page) => {
  await shows(page, "#webgl .notice", /no compute shaders/);
  await shows(page, "#webgpu .captions", /^span 1e-13 · \d+ iterations$/);
  await screenshot(page, "mandelbrot");
  await page.click("text=Whole set");
  await shows(page, "#webgpu .captions", /^span \d[\d.]* · \d+ iterations$/);
  // The set is black, and lies evenly about the real axis.
  const set = findPixels(await captureCanvas(page, "webgpu"), (...color) => Math.max(...color) < 12);
  assert.ok(set.share > 0.05 && set.share < 0.4 && Math.abs(set.y - 0.5) < 0.01, JSON.stringify(set));
  // It reaches 1.123 above and below that axis, and the span is the picture's width.
  const span = Number(/span (\S+)/.exec(await page.innerText("#webgpu .captions"))[1]);
  const { width, height } = await page.locator("#webgpu canvas").boundingBox();
  assert.ok(width > 2 * height && span * height / width > 2 * 1.123, `${span} at ${width}x${height}`);
}, { viewport: { width: 720, height: 600 } }));

test("the cube and the shadows obey each control that the page names", () => visit(browser, "#examples/cube", async (page) => {
  const start = await bothCanvases(page);
  const far = await steer(page, start, "o", "o", "o", "o");
  // Four notches take the camera e^0.52 times as far, and area goes as the inverse square, or a little faster.
  const area = (picture) => findPixels(picture, (...color) => Math.max(...color) > 70).share;
  assert.ok(Math.abs(area(far) / area(start) - Math.exp(-1.04)) < 0.05, `${area(far) / area(start)}`);
  await steer(page, await steer(page, far, "ArrowDown", "ArrowLeft"), "Shift+ArrowUp");

  await page.click('[href="#examples/shadows"]');
  let last = await bothCanvases(page, (picture) => assert.ok(area(picture) > 0.9));
  for (const key of ["i", "ArrowDown", "Shift+ArrowUp"]) last = await steer(page, last, key);
}, SMALL));

test("another convention or another choice of APIs keeps the view, until it is reset", () => visit(browser, "#examples/shadows", async (page) => {
  const start = await bothCanvases(page);
  const turned = await steer(page, start, "ArrowLeft", "ArrowLeft");
  await page.selectOption("#example-convention", "vulkan,opencv,reversed");
  await bothCanvases(page, (picture) => assert.ok(differingShare(picture, turned) < 0.01));
  await page.selectOption("#apis", "webgl");
  await page.selectOption("#apis", "both");
  await bothCanvases(page, (picture) => assert.ok(differingShare(picture, turned) < 0.01));
  await page.click("#reset");
  await bothCanvases(page, (picture) => assert.ok(differingShare(picture, start) < 0.01));
}, SMALL));

test("the still life's shadows converge to the same picture on both APIs", () => visit(browser, "#examples/still_life", async (page) => {
  await bothCanvases(page, (picture) => assert.ok(findPixels(picture, (r, g, b) => b > 60 && b > 2 * Math.max(r, g)).share > 0.02));
  await screenshot(page, "still_life");
}, SMALL));

test("z-fighting ends as the camera approaches, with the whole table still in view", () => visit(browser, "#examples/z_fighting", async (page) => {
  await page.selectOption("#apis", "webgpu");
  /** The share of the picture in which the red table shows, under forward and under reversed depth. */
  const tables = async () => {
    const { data, width, height } = await captureCanvas(page, "webgpu");
    const shares = [0, 0];
    for (let index = 0; index < width * height; index++) {
      const [r, g, b] = data.subarray(4 * index);
      shares[Math.floor(2 * (index % width) / width)] += (r > Math.max(g, b) + 60) / (width * height);
    }
    return shares;
  };
  const [fighting, right] = await tables();
  assert.ok(fighting > 1.2 * right, `${fighting} against ${right}`);
  for (let count = 0; count < 4; count++) await page.click("button:text('Nearer')");
  // Each press is five notches: 300 / e^(20 × 0.13).
  await shows(page, "#webgpu .captions", /at 22,/);
  const [forward, reversed] = await tables();
  assert.ok(Math.abs(forward / reversed - 1) < 0.02 && Math.abs(reversed / right - 1) < 0.1, `${forward} and ${reversed}, against ${right}`);
}, SMALL));
