import { readFileSync } from "node:fs";
import { afterAll, describe, expect, test, vi } from "vitest";
import { skipWithoutBrowser } from "../../testing/browser.js";
import { adaptersIn, faultOf, runStage } from "../../testing/run-stage.js";
import { stage } from "./stage.js";

const shared = vi.hoisted(() => ({ browser: undefined }));

// One real browser for the whole file: each run of the stage gets pages of its own in it.
vi.mock("../browser/launch.js", async (original) => {
  const { launchBrowser } = await original();
  return {
    async launchBrowser() {
      shared.browser ??= launchBrowser();
      const browser = await shared.browser;
      const context = await browser.newContext();
      return { newPage: () => context.newPage(), close: () => context.close(), version: () => browser.version() };
    },
  };
});
skipWithoutBrowser();
vi.setConfig({ maxConcurrency: 2 });
afterAll(async () => (await shared.browser)?.close());

const RINGBUF = "examples/ringbuf.adapter.js";
const STYLES = "harness/worklet/fixtures/styles.adapter.js";
const FIRST_SIZE = { shard: { index: 1, count: 3 } };

const statuses = ({ findings }) => Object.fromEntries(findings.map(({ clause, status }) => [clause, status]));
const all = (status) => ({ "worklet.loads": status, "worklet.playback": status, "worklet.capture": status });

test.concurrent.each([RINGBUF, "impls/adapters/worklet.adapter.ts"])(
  "ten minutes of stereo come through %s bit for bit, in each direction",
  async (path) => {
    const result = await runStage(stage, path, { effort: "default", seconds: 110 });
    expect(statuses(result)).toEqual(all("pass"));
    for (const [index, gaps] of ["underruns", "overruns"].entries()) {
      const { figures, message } = result.findings[index + 1];
      expect(message).toContain("The longest run was 10 min of 2 channels");
      expect(figures).toMatchObject({ longestFrames: 600 * 48_000, [gaps]: expect.any(Number) });
      expect(figures.realTimeQuanta).toBeGreaterThanOrEqual(750);
    }
  },
);

test.concurrent.each(adaptersIn("faults/worklet"))("%s fails its clause, and again on replay", async (path) => {
  const { clause } = await faultOf(path);
  const { findings, failures } = await runStage(stage, path);
  expect(failures.map((failure) => failure.clause)).toEqual([clause]);
  expect(statuses({ findings })["worklet.capture"]).not.toBe("pass");
  const [{ location, replay, message }] = failures;
  if (!/playback|capture/.test(clause)) {
    expect(location.file).toBe(path);
    expect(readFileSync(path, "utf8").split("\n")[location.line - 1]).toContain("// Wrong:");
  }
  const again = await runStage(stage, path, { replay: { clause, run: replay } });
  expect(again.findings).toMatchObject([{ clause, status: "fail", message }]);
});

describe.concurrent("rings in other styles", () => {
  test.each(["every call", "push and pop", "all or nothing, small", "overwrites and pads", "planar, five channels"])(
    "%s: passes",
    async (variant) => {
      expect(statuses(await runStage(stage, STYLES, { variant, ...FIRST_SIZE }))).toEqual(all("pass"));
    },
  );

  test("the audio ring's interleaved calls: pass", async () => {
    const run = await runStage(stage, "harness/worklet/fixtures/interleaved-audio.adapter.ts", FIRST_SIZE);
    expect(statuses(run)).toEqual(all("pass"));
  });

  test.each([
    ["counts bytes", "worklet.playback", /read was asked to move 384 and returned \d+/],
    ["loses precision", "worklet.playback", /element 0 is .*precision was lost/],
    ["stops giving", "threads.progress", /Both sides keep calling, and nothing moves/],
  ])("%s: fails %s", async (variant, clause, message) => {
    const { failures } = await runStage(stage, STYLES, { variant });
    expect(failures).toMatchObject([{ clause, message: expect.stringMatching(message) }]);
  });

  test.each([
    ["harness/worklet/fixtures/needs-node.adapter.js", undefined, "needs the module node:worker_threads"],
    ["harness/worklet/fixtures/only-for-node/ring.adapter.js", undefined, "cannot be bundled for a browser: harness/"],
    [STYLES, "needs Buffer", "needs the global Buffer"],
    [STYLES, "64 channels", "no size with at most 32 channels"],
  ])("%s %s: is incomplete, with the reason", async (path, variant, reason) => {
    const result = await runStage(stage, path, { variant });
    expect(statuses(result)).toEqual(all("incomplete"));
    expect(result.findings[0]).toMatchObject({ message: expect.stringContaining(reason), couldNotRun: true });
  });

  test.each([
    ["the producer blocks", { "worklet.capture": "skipped" }],
    ["the consumer gives promises", { "worklet.playback": "skipped" }],
  ])("%s: passes with that side in the Worker", async (variant, skipped) => {
    expect(statuses(await runStage(stage, STYLES, { variant, ...FIRST_SIZE }))).toEqual({ ...all("pass"), ...skipped });
  });

  test("a waived failure in one direction leaves the other checked", async () => {
    const result = await runStage(stage, STYLES, { variant: "waived" });
    expect(statuses(result)).toMatchObject({
      "call.no-throw": "fail",
      "worklet.playback": "pass",
      "worklet.capture": "incomplete",
    });
  });
});

describe.concurrent("options", () => {
  test("a spent budget is incomplete", async () => {
    const result = await runStage(stage, RINGBUF, { effort: "thorough", seconds: 0.01 });
    expect(statuses(result)).toEqual(all("incomplete"));
    expect(result.findings[1].message).toMatch(/The budget of 0.01 s ran out.* 0 of 9 runs had finished/);
  });

  test("a shard with no run is skipped", async () => {
    expect(statuses(await runStage(stage, RINGBUF, { shard: { index: 9, count: 9 } }))).toEqual(all("skipped"));
  });

  test("the replay of a failure that has been mended passes", async () => {
    const run = { direction: "capture", pace: "offline", capacity: 100, channels: 2, frames: 1000, seed: 1 };
    const result = await runStage(stage, RINGBUF, { replay: { clause: "call.no-throw", run } });
    expect(statuses(result)).toEqual({ "call.no-throw": "pass" });
  });
});
