import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../../harness/browser/launch.js";
import { skipWithoutBrowser } from "../../testing/browser.js";

const SERVE = "examples/audio/serve.mjs";
const eventually = (read) => expect.poll(read, { timeout: 60_000 });

skipWithoutBrowser();

test("the page plays, shows the fill, seeks, counts an underrun and pauses", async () => {
  const server = spawn(process.execPath, [SERVE, "0"], { stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void server.kill());
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const [url] = /http\S+/.exec(await once(server.stdout, "data"));
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  const underruns = async () => Number(await page.textContent("#underruns"));

  await page.goto(url);
  await page.click("#play");
  await eventually(() => page.$eval("#fill", (meter) => meter.value)).toBeGreaterThan(0.5);

  await page.fill("#seek", "90");
  // The clock only gets past the place sought if the node takes frames from the ring.
  await eventually(() => page.textContent("#time")).toMatch(/^1:(3[1-9]|[45]\d)/);

  const before = await underruns();
  await eventually(async () => {
    if ((await underruns()) === before) await page.click("#stall");
    await page.waitForTimeout(500);
    return underruns();
  }).toBeGreaterThan(before);

  await page.click("#play");
  await eventually(() => page.textContent("#play")).toBe("Play");
  expect([errors, await page.textContent("#problem")]).toEqual([[], ""]);
});

test("a port that is no number is refused", () => {
  const { status, stderr } = spawnSync(process.execPath, [SERVE, "http"], { encoding: "utf8" });
  expect([status, stderr]).toEqual([2, 'The port must be a whole number from 0 to 65535, got "http".\n']);
});
