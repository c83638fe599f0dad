// The Viewer page, and the canvases that it shares with the examples.

import assert from "node:assert/strict";
import { test } from "node:test";
import { crc32, deflateSync, gzipSync } from "node:zlib";

import { APIS, bothCanvases, drop, eventually, file, launch, captureCanvas, png, scratch, screenshot, shows, slowFiles, differingShare, visit, findPixels, without, zip } from "./support.js";

const browser = await launch();

// A square of side 2 that faces +Z, whose texture is red above and blue below.
const folder = `${scratch}/<b>flag`;
const FLAG = {
  "flag.obj": "mtllib flag.mtl\nusemtl cloth\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n",
  "flag.mtl": "newmtl cloth\nKd 1 1 1\nmap_Kd maps/cloth.png\n",
  "maps/cloth.png": png(32, 32, (_, y) => (y < 16 ? [255, 0, 0] : [0, 0, 255])),
};
for (const [name, content] of Object.entries(FLAG)) file(`<b>flag/${name}`, content);
const SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n";
const isRed = (r, g, b) => r > 2 * g + 40 && r > 2 * b + 40;
const isBlue = (r, g, b) => isRed(b, g, r);
const isCloth = (...color) => isRed(...color) || isBlue(...color);

async function withFlag(page) {
  await drop(page, "#canvases", [folder]);
  await shows(page, "#loaded", /^<b>flag\/flag.obj: 2 triangles, 1 texture/);
  return bothCanvases(page, (picture) => assert.ok(findPixels(picture, isRed).y < findPixels(picture, isBlue).y && findPixels(picture, isRed).share > 0.05));
}

const matrix = async (page) => (await page.locator("#projection td").allInnerTexts()).map(Number);

test("the first picture takes at most 3.5 MB, and is the same on both APIs", async () => {
  const responses = [];
  await visit(browser, "", async (page) => {
    await bothCanvases(page);
    let bytes = 0;
    for (const url of responses) bytes += gzipSync(await (await fetch(url)).arrayBuffer()).length;
    console.log(`${bytes} bytes, gzipped, before the first picture`);
    assert.ok(responses.some((url) => url.endsWith(".wasm")) && bytes <= 3.5e6);
    await screenshot(page, "viewer");
  }, { prepare: (page) => page.on("response", (response) => responses.push(response.url())) });
});

test("another convention changes the matrix and not the picture", () => visit(browser, "#viewer", async (page) => {
  const before = await bothCanvases(page);
  await page.fill("[name=near]", "1");
  await page.fill("[name=far]", "101");
  await page.selectOption("[name=direction]", "forward");
  // The signs of Y, and the third row, by each API's specification.
  for (const [api, y, row] of [["opengl", 1, [-1.02, -2.02]], ["vulkan", -1, [-1.01, -1.01]], ["webgpu", 1, [-1.01, -1.01]]]) {
    await page.selectOption("[name=api]", api);
    await eventually(async () => {
      const entries = await matrix(page);
      assert.ok(Math.abs(entries[5] - y / Math.tan(Math.PI / 12)) < 1e-3);
      assert.deepEqual(entries.slice(10, 12), row);
    });
    await bothCanvases(page, (picture) => assert.ok(differingShare(picture, before) < 0.01));
  }
  await page.fill("[name=far]", "0.5");
  await shows(page, "#lens-error", /must be greater than near/);

  // With MSAA, which WebGL 2 cannot shade for each sample.
  await page.selectOption("[name=direction]", "reversed");
  await page.fill("[name=near]", "0.001");
  await page.fill("[name=far]", "inf");
  await eventually(async () => assert.deepEqual((await matrix(page)).slice(10, 12), [0, 0.001]));
  await bothCanvases(page, (picture) => assert.ok(differingShare(picture, before) < 0.01));
}));

test("a model is dropped with its materials, and its depth is what the distance gives", () => visit(browser, "", async (page) => {
  await withFlag(page);
  await drop(page, "#canvases", [`${folder}/maps/cloth.png`]);
  await shows(page, "#model-error", /cloth.png.*a PNG picture/);
  await drop(page, "#canvases", [`${folder}/flag.obj`]);
  await shows(page, "#model-error", /flag.mtl.*not found/);
  await drop(page, "#canvases", Object.keys(FLAG).map((name) => `${folder}/${name}`));
  await shows(page, "#loaded", /^flag.obj: 2 triangles, 1 texture/);
  await page.setInputFiles("#model", zip("<b>flag"));
  await shows(page, "#loaded", /^<b>flag\/flag.obj: 2 triangles, 1 texture/);

  await page.fill("[name=near]", "2");
  await page.selectOption("[name=mode]", "depth");
  await page.fill("[name=far]", "inf");
  for (const api of APIS) {
    await page.hover("h1");
    await shows(page, "#distance", /none/);
    await page.hover(`#${api} canvas`);
    await shows(page, "#distance", /\d/);
    // Under reversed Z with no far plane, depth is near / distance.
    const expected = 255 * 2 / Number(await page.innerText("#distance"));
    await eventually(async () => {
      const { data, width, height } = await captureCanvas(page, api);
      const grey = data[4 * (Math.floor(height / 2) * width + Math.floor(width / 2))];
      assert.ok(expected > 20 && Math.abs(grey - expected) < 2, `${grey} on ${api}, and not ${expected}`);
    });
  }
}));

test("one model in two formats is shown once, and the other can be chosen", () => visit(browser, "", async (page) => {
  file("gear/gear.obj", SQUARE);
  file("gear/gear.stl", "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\nvertex 0 1 0\nendloop\nendfacet\nendsolid\n");
  await page.setInputFiles("#model", zip("gear"));
  await shows(page, "#loaded", /^gear\/gear.obj: 2 triangles/);
  await page.selectOption("#choice", "gear/gear.stl");
  await shows(page, "#loaded", /^gear\/gear.stl: 1 triangle/);
  await page.selectOption("#choice", "all formats together");
  await shows(page, "#loaded", /: 3 triangles/);
  await screenshot(page, "viewer-choice");
}));

/** A square PNG of one colour. With a palette and one bit a pixel, a huge one is made at once. */
function flatPng(side, color) {
  const words = (...values) => Buffer.from(values.map((value) => value.toString(16).padStart(8, "0")).join(""), "hex");
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([words(data.length), body, words(crc32(body))]);
  };
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", Buffer.concat([words(side, side), Buffer.from([1, 3, 0, 0, 0])])),
    chunk("PLTE", Buffer.from(color)),
    chunk("IDAT", deflateSync(Buffer.alloc(side * (1 + side / 8)))),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

test("textures that would exhaust the memory are scaled down, with a warning", () => visit(browser, "", async (page) => {
  // Six stripes, each with a red texture of 8192², which is 256 MiB decoded.
  const stripes = [0, 1, 2, 3, 4, 5];
  for (const x of stripes) file(`huge/${x}.png`, flatPng(8192, [255 - x, 0, 0]));
  file("huge/huge.mtl", stripes.map((x) => `newmtl m${x}\nKd 1 1 1\nmap_Kd ${x}.png\n`).join(""));
  const stripe = (x) => `usemtl m${x}\nv ${x} 0 0\nv ${x + 1} 0 0\nv ${x + 1} 6 0\nv ${x} 6 0\nf -4/1 -3/2 -2/3 -1/4\n`;
  file("huge/huge.obj", `mtllib huge.mtl\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n${stripes.map(stripe).join("")}`);
  await drop(page, "#canvases", [`${scratch}/huge`]);
  await page.waitForSelector("#model-error", { timeout: 300_000 });
  await shows(page, "#loaded", /^huge\/huge.obj: 12 triangles, 6 textures/);
  assert.match(await page.innerText("#model-error"), /scaled down/);
  await bothCanvases(page, (picture) => assert.ok(findPixels(picture, isRed).share > 0.2));
  await withFlag(page);
}));

test("a dropped environment lights the model, and the light's controls act on both APIs", () => visit(browser, "", async (page) => {
  // Two texels of pure green, whose mantissa and exponent make a radiance of 0.5.
  const header = Buffer.from("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n");
  await drop(page, "#canvases", [file("green.hdr", Buffer.concat([header, Buffer.from([0, 128, 0, 128, 0, 128, 0, 128])]))]);
  await shows(page, "[name=environment]", /green.hdr/);
  const green = (picture) => findPixels(picture, (r, g, b) => g > 100 && r + b < 20).share;
  await bothCanvases(page, (picture) => assert.ok(green(picture) > 0.03 && green(picture) < 0.5));
  await page.selectOption("[name=background]", "environment");
  await bothCanvases(page, (picture) => assert.ok(green(picture) > 0.8));
  await screenshot(page, "light");
  // Two stops less is a radiance of 0.125, which is 99 in sRGB. The model covers less than half of the picture.
  await page.fill("[name=exposure]", "-2");
  await bothCanvases(page, (picture) => assert.ok(findPixels(picture, (r, g) => Math.abs(g - 99) <= 1).share > 0.5));
  await drop(page, "#canvases", [file("broken.hdr", header)]);
  await shows(page, "#model-error li", /broken.hdr: cannot be decoded/);
}));

test("of overlapping loads the last wins", () => visit(browser, "", async (page) => {
  await page.setInputFiles("#model", file("slow.obj", SQUARE));
  await page.setInputFiles("#model", file("quick.obj", SQUARE));
  await shows(page, "#loaded", /^quick.obj/);
  await page.evaluate(() => window.release());
  // The canvases work in order, so the slow file has been handled by the time that this change is drawn.
  await page.waitForTimeout(200);
  await page.fill("[name=near]", "0.5");
  await page.fill("[name=far]", "inf");
  await eventually(async () => assert.equal((await matrix(page))[11], 0.5));
  assert.match(await page.innerText("#loaded"), /^quick.obj/);
}, { prepare: slowFiles }));

test("the mouse and the keys on either canvas move both", () => visit(browser, "", async (page) => {
  const start = await withFlag(page);
  const { x, y, width, height } = await page.locator("#webgl canvas").boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await page.mouse.down({ button: "right" });
  await page.mouse.move(x + width / 2, y + height / 2 + 30, { steps: 3 });
  await page.mouse.up({ button: "right" });
  // A point at the pivot's distance follows the pointer exactly, and the square is about that far away.
  const sunk = (picture) => (findPixels(picture, isCloth).y - findPixels(start, isCloth).y) * picture.height;
  const panned = await bothCanvases(page, (picture) => assert.ok(Math.abs(sunk(picture) - 30) < 4, `${sunk(picture)}`));

  await page.mouse.wheel(0, 400);
  const far = await bothCanvases(page, (picture) => assert.ok(findPixels(picture, isCloth).share < 0.6 * findPixels(panned, isCloth).share));
  await page.mouse.down();
  await page.mouse.move(x + width / 2 + 120, y + height / 2 + 30);
  await page.mouse.up();
  const turned = await bothCanvases(page, (picture) => assert.ok(differingShare(picture, far) > 0.01));

  await page.focus("#webgpu canvas");
  for (let count = 0; count < 5; count++) await page.keyboard.press("ArrowLeft");
  await bothCanvases(page, (picture) => assert.ok(differingShare(picture, far) < 0.3 * differingShare(turned, far)));
  await page.keyboard.press("3");
  await eventually(async () => assert.equal(await page.inputValue("[name=mode]"), "normals"));
  await page.keyboard.press("Tab");
  assert.equal(await page.evaluate(() => document.activeElement.ariaLabel), "The picture on WebGL 2");
}));

test("on a phone, the matrix stays in view with the pictures, fingers turn and pinch, and no page is wider than the screen", () => visit(browser, "", async (page) => {
  await bothCanvases(page);
  await screenshot(page, "phone-viewer");
  for (const name of ["api", "far"]) {
    await page.$eval(`[name=${name}]`, (control) => control.scrollIntoView({ block: "end" }));
    for (const selector of ["#webgpu canvas", "#projection", `[name=${name}]`]) {
      const isSeen = await page.$eval(selector, (element) => {
        const { x, width, top, bottom } = element.getBoundingClientRect();
        return [top + 2, bottom - 2].every((y) => element.contains(document.elementFromPoint(x + width / 2, y)));
      });
      assert.ok(isSeen, `${selector} is out of view at the control "${name}"`);
    }
  }
  const start = await withFlag(page);
  const { x, y, width, height } = await page.locator("#webgpu canvas").boundingBox();
  const protocol = await page.context().newCDPSession(page);
  const stroke = async (...moments) => {
    for (const [index, offsets] of [...moments, []].entries()) {
      const touchPoints = offsets.map((offset, id) => ({ id, x: x + width / 2 + offset, y: y + height / 2 }));
      await protocol.send("Input.dispatchTouchEvent", { type: index === 0 ? "touchStart" : offsets.length ? "touchMove" : "touchEnd", touchPoints });
    }
  };
  await stroke([-70, 70], [-50, 50], [-35, 35]);
  // Twice as far away, it covers about a quarter as much.
  const ratio = (picture) => findPixels(picture, isCloth).share / findPixels(start, isCloth).share;
  const far = await bothCanvases(page, (picture) => assert.ok(ratio(picture) > 0.2 && ratio(picture) < 0.35, `${ratio(picture)}`));
  await stroke([-30], [0], [40]);
  await bothCanvases(page, (picture) => assert.ok(differingShare(picture, far) > 0.01));

  for (const name of ["examples/depth_buffer", "matrix", "diff", "doctor", "test"]) {
    await page.evaluate((name) => (location.hash = name), name);
    if (name.startsWith("examples")) await page.waitForSelector("#webgl[data-state=drawn] .captions p:nth-child(2)");
    if (name === "matrix") await shows(page, "#explained", /perspective/i);
    await screenshot(page, `phone-${name.split("/")[0]}`);
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 375), name);
  }
}, { viewport: { width: 375, height: 700 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true, colorScheme: "dark" }));

test("a lost device is reported, and a button opens a new one", () => visit(browser, "", async (page) => {
  const before = await bothCanvases(page);
  await page.evaluate(() => {
    document.querySelector("#webgpu canvas").getContext("webgpu").getConfiguration().device.destroy();
    document.querySelector("#webgl canvas").getContext("webgl2").getExtension("WEBGL_lose_context").loseContext();
  });
  for (const api of APIS) await shows(page, `#${api} .notice`, /was lost/);
  for (const api of APIS) await page.click(`#${api} .notice button`);
  await bothCanvases(page, (picture) => assert.ok(differingShare(picture, before) < 0.01));
}, { allowErrors: true }));

test("with no API, no module or a panic, the page says so", async () => {
  await visit(browser, "", async (page) => {
    await shows(page, "#webgpu .notice", /This browser has no WebGPU/);
    await captureCanvas(page, "webgl");
    await screenshot(page, "no-webgpu");
  }, { prepare: without("webgpu") });
  await visit(browser, "", async (page) => {
    await shows(page, "#webgl .notice", /This browser has no WebGL 2/);
    await page.click("[href='#test']");
    await page.click("#run");
    await shows(page, "#outcome", /There is no graphics adapter/);
  }, { prepare: without("webgpu", "webgl2") });
  await visit(browser, "", (page) => shows(page, "#webgl .notice", /could not be loaded.*404/), {
    prepare: (page) => page.route("**/*.wasm", (route) => route.fulfill({ status: 404 })),
    allowErrors: true,
  });
  // wgpu unwraps this.
  await visit(browser, "", (page) => shows(page, "#crash", /Something has gone wrong.*panicked at/s), {
    prepare: (page) => page.addInitScript(() => (WebGL2RenderingContext.prototype.createTexture = () => null)),
    allowErrors: true,
  });
});

/** A red square with two animations: `up` holds it at y = 0.4, and `slide` moves it from x = −0.4 to 0.4 in a second. */
function animatedSquare() {
  const numbers = [[0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0], [0, 1], [-0.4, 0, 0, 0.4, 0, 0], [0, 0.4, 0, 0, 0.4, 0]];
  const bytes = Buffer.from(new Float32Array(numbers.flat()).buffer);
  const accessor = (byteOffset, count, type) => ({ bufferView: 0, byteOffset, componentType: 5126, count, type });
  const animation = (name, output) => ({ name, samplers: [{ input: 1, output }], channels: [{ sampler: 0, target: { node: 0, path: "translation" } }] });
  return JSON.stringify({
    asset: { version: "2.0" },
    buffers: [{ byteLength: bytes.length, uri: `data:;base64,${bytes.toString("base64")}` }],
    bufferViews: [{ buffer: 0, byteLength: bytes.length }],
    accessors: [accessor(0, 4, "VEC3"), accessor(48, 2, "SCALAR"), accessor(56, 2, "VEC3"), accessor(80, 2, "VEC3")],
    materials: [{ pbrMetallicRoughness: { baseColorFactor: [1, 0, 0, 1] }, extensions: { KHR_materials_unlit: {} } }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode: 5, material: 0 }] }],
    nodes: [{ mesh: 0 }],
    animations: [animation("slide", 2), animation("<b>up", 3)],
  });
}

test("an animation plays, and can be paused at a time or exchanged", () => visit(browser, "#viewer", async (page) => {
  await bothCanvases(page);
  await drop(page, "#canvases", [file("moving/square.gltf", animatedSquare())]);
  await shows(page, "#seconds", /^0\.[1-9]/);
  assert.deepEqual(await page.locator("#animation option").allInnerTexts(), ["rest pose", "slide", "<b>up", "all together"]);
  await page.fill("#time", "0");
  await shows(page, "#play", /Play/);
  await shows(page, "#seconds", /^0\.00/);
  const start = findPixels(await bothCanvases(page), isRed);
  await page.fill("#time", "1");
  await bothCanvases(page, (picture) => assert.ok(findPixels(picture, isRed).x > start.x + 0.1));
  await page.selectOption("#animation", { index: 2 });
  await bothCanvases(page, (picture) => assert.ok(findPixels(picture, isRed).y < start.y - 0.05));
  await screenshot(page, "animation");
}));
