// The matrix page.

import assert from "node:assert/strict";
import { test } from "node:test";

import { SITE_URL, drop, eventually, file, launch, paste, png, screenshot, shows, visit } from "./support.js";

const browser = await launch();

// Near 1 and far 9 on depth 0..1. Read as OpenGL's, its near plane is at 9/17.
const ZERO_TO_ONE = "1.5 0 0 0\n0 2 0 0\n0 0 -1.125 -1.125\n0 0 -1 0";
const holds = (page, text) => eventually(async () => assert.equal(await page.inputValue("#matrix textarea"), text));

test("a pasted matrix is explained and converted, and its link gives the same", async () => {
  // OpenGL's, with near 1 and far 9. On 0..1 its third row is -9/8 and -9/8.
  const source = "glm::mat4(1.5, 0, 0, 0,  0, 2, 0, 0,  0, 0, -1.25, -1,  0, 0, -2.25, 0) // <img src=x> & #50%";
  const check = async (page) => {
    await shows(page, "#explained", /opengl,rh +1 +9 /);
    await shows(page, "#converted", /mat4x4f.*-1\.125.*-1\.125/s);
    assert.equal(await page.inputValue("#matrix textarea"), source);
  };
  let link;
  await visit(browser, "#matrix", async (page) => {
    await shows(page, "#explained", /perspective/i);
    await page.fill("#matrix textarea", "1 2 <b>3</b>");
    await shows(page, "#explained", /16/);
    await page.fill("#matrix textarea", "");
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

test("the address holds the matrix after a visit to another tab", () => visit(browser, "#matrix", async (page) => {
  await shows(page, "#explained", /perspective/i);
  await page.fill("#matrix textarea", ZERO_TO_ONE);
  await page.click("nav >> text=Diff");
  await page.click("nav >> text=Matrix");
  await shows(page, "header [aria-current]", /Matrix/);
  await shows(page, "#explained", /webgpu,rh +1 +9 /);
  assert.equal(new URLSearchParams(page.url().split("?")[1]).get("m"), ZERO_TO_ONE);
}));

test("the source convention follows the matrix, and one that moves its near plane is questioned", () => visit(browser, "#matrix", async (page) => {
  await page.fill("#matrix textarea", ZERO_TO_ONE);
  await page.fill("[name=to]", "opengl");
  // OpenGL's third row is -(f + n) / (f - n) and -2fn / (f - n).
  await shows(page, "#converted", /taken to be webgpu,rh \(near 1, far 9\).*-1\.25 +-2\.25/s);
  await page.fill("[name=from]", "opengl");
  await shows(page, "#converted", /read as opengl,rh \(near 0\.5294, far 9\), but it is more likely webgpu,rh/);
}));

test("a pasted matrix replaces the one before, and a pasted number is inserted", () => visit(browser, "#matrix", async (page) => {
  const other = ZERO_TO_ONE.replace("1.5", "3");
  await page.click("#matrix textarea");
  for (const text of [ZERO_TO_ONE, other]) {
    await paste(page, text);
    await holds(page, text);
  }
  await paste(page, ".0");
  await holds(page, `${other}.0`);
  const short = "1 0 0 0  0 1 0 0  0 0 1 0  0 0 0";
  await paste(page, short);
  await holds(page, short);
  await page.click("h1:visible");
  await paste(page, ZERO_TO_ONE);
  await holds(page, ZERO_TO_ONE);
}));

test("a dropped text file fills the box, and a picture is refused", () => visit(browser, "#matrix", async (page) => {
  await drop(page, "#matrix textarea", [file("matrix.txt", Buffer.from(`\ufeff${ZERO_TO_ONE}`, "utf16le"))]);
  await holds(page, ZERO_TO_ONE);
  await drop(page, "#matrix textarea", [file("shot.png", png(8, 8, () => [9, 9, 9]))]);
  await shows(page, "#matrix-error", /shot.png is not a text file/);
  await holds(page, ZERO_TO_ONE);
}));

test("advice about a matrix names the page's controls, which work", () => visit(browser, "#matrix", async (page) => {
  await page.fill("#matrix textarea", "1.5 0 0 0  0 2 0 0  0 0 -1.25 -1  0 0 -2.25 0");
  await shows(page, "#converted", /“Order: columns”/);
  assert.doesNotMatch(await page.innerText("#matrix"), /--[a-z]|clipspace /);
  // The inverse of ZERO_TO_ONE.
  await page.fill("#matrix textarea", "0.6666667 0 0 0  0 0.5 0 0  0 0 0 -1  0 0 -0.8888889 1");
  await page.selectOption("[name=layout]", "rows");
  await page.selectOption("[name=inverse]", "yes");
  await shows(page, "#explained", /^The inverse of a perspective projection.*webgpu,rh +1 +9 /s);
}));
