import { readFileSync } from "node:fs";
import { build as esbuild } from "esbuild";
import { build as vite } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../harness/browser/launch.js";
import { serve } from "../../harness/browser/serve.js";
import { builtFile } from "../../harness/built.js";
import { hasBrowser, skipWithoutBrowser } from "../../testing/browser.js";

const APP = "impls/audio/fixtures/app.js";

const BUILDS = {
  "no bundler": async () => readFileSync(APP, "utf8").replace('"ringkit/audio"', '"/dist/impls/audio/index.js"'),
  async "esbuild, minified with keepNames, for an old target"() {
    const options = { bundle: true, minify: true, keepNames: true, target: "es2018", write: false };
    return (await esbuild({ entryPoints: [APP], ...options })).outputFiles[0].text;
  },
  async "Vite, minified with keepNames"() {
    const build = { write: false, minify: true, rolldownOptions: { input: APP, output: { keepNames: true } } };
    return (await vite({ configFile: false, logLevel: "silent", build })).output[0].code;
  },
};

skipWithoutBrowser();
let browser;
beforeAll(async () => {
  if (hasBrowser) browser = await launchBrowser();
});
afterAll(() => browser?.close());

async function open(script, { head = "", isolated = true } = {}) {
  const { processorSource } = await import(builtFile("impls/audio/index.js").href);
  const files = {
    "/index.html": `${head}<script type="module" src="app.js"></script>`,
    "/app.js": script,
    "/processors.js": processorSource,
    "/recipe.js": readFileSync("impls/audio/fixtures/recipe.js", "utf8"),
  };
  const server = await serve({ files, folders: { "/dist/": "dist" }, isolated });
  const page = await browser.newPage();
  onTestFinished(() => Promise.all([page.close(), server.close()]));
  await page.goto(server.url);
  return page;
}

const stereo = (length) =>
  [1, -1].map((sign) => Array.from({ length }, (_, frame) => (frame < 1000 ? (sign * (frame + 1)) / 1024 : 0)));
const EXPECTED = {
  played: stereo(1280),
  frames: 1100,
  recorded: stereo(1100),
  isClosed: true,
  underruns: 0,
  overruns: 1,
};

test.each(Object.keys(BUILDS))("both nodes work in a real browser with %s", async (name) => {
  const page = await open(await BUILDS[name]());
  expect(await page.evaluate("playAndRecord()")).toEqual(EXPECTED);
});

test("in real time a capture node mixes mono up, wakes a waiting consumer and stops", async () => {
  const page = await open(await BUILDS["no bundler"]());
  expect(await page.evaluate("recordMono()")).toEqual({ frame: [8192, 8192], isClosed: true });
});

test("write(inputs[0]) outlives a mono source that starts late, ends, and is disconnected", async () => {
  const page = await open(await BUILDS["no bundler"]());
  const { inputChannels, recorded } = await page.evaluate("recordComingAndGoing()");
  expect(inputChannels.join("")).toMatch(/^0+1+0+1+0+$/);
  const [left, right] = recorded;
  expect([left.length, right]).toEqual([128 * inputChannels.filter(Boolean).length, left]);
  expect(left.filter(Boolean)).toEqual([0.25, 0.5].flatMap((level) => new Array(3 * 128).fill(level)));
});

test("a playback node outlives having no listener", async () => {
  const page = await open(await BUILDS["no bundler"]());
  const levels = await page.evaluate("playComingAndGoing()");
  expect(levels.map((level) => 2 * level).join("")).toBe("0011100001111111");
});

test("a page that forbids blob: scripts is told what to do, and that works", async () => {
  const head = `<meta http-equiv="Content-Security-Policy" content="script-src 'self'">`;
  const page = await open(await BUILDS["no bundler"](), { head });
  await expect(page.evaluate(() => playAndRecord())).rejects.toThrow("pass its address as processorUrl");
  expect(await page.evaluate(() => playAndRecord({ processorUrl: "/processors.js" }))).toEqual(EXPECTED);
});

test("a page that is not isolated is told the two headers", async () => {
  const page = await open(await BUILDS["no bundler"](), { isolated: false });
  await expect(page.evaluate("playAndRecord()")).rejects.toThrow(/Opener-Policy.*Embedder-Policy/);
});
