import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { describe, expect, test } from "vitest";
import { builtFile } from "../../harness/built.js";
import { bundleRing } from "../../harness/load/bundle.js";
import { NUMERIC_ELEMENTS } from "../../spec/elements.js";
import { partsOf, runInWorkers } from "../workers.js";
import { withId } from "../workloads.js";
import { playPart } from "./part.js";

const SLICES = "impls/adapters/slices.adapter.ts";
const MISBEHAVING = "bench/fixtures/misbehaving.adapter.js";
const timing = { warmUpMs: 2, sampleMs: 1, samples: 2, patienceMs: 20_000 };

const surveyOf = async (path) => (await playPart({ role: "survey", source: await bundleRing(path) })).result;

async function turnOf(path, work, variant) {
  const usual = { kind: "throughput", element: "float32", layout: "stream", channels: 1, capacity: 8192, chunk: 128 };
  const source = { ...(await bundleRing(path)), variant };
  return { source, survey: await surveyOf(path), workload: withId({ ...usual, ...work }), timing };
}

/** Plays one part of a turn here, where coverage sees it, and the other in a worker. Gives the measuring part's outcome. */
async function play(turn, here = 0) {
  const parts = partsOf(turn);
  const other = parts[1 - here];
  if (!other) return playPart(parts[0]);
  const worker = new Worker(builtFile("bench/measure/worker.js"), {
    workerData: other,
    transferList: [other.link.port],
  });
  const [own, [remote]] = await Promise.all([playPart(parts[here]), here === 0 ? [] : once(worker, "message")]);
  await worker.terminate();
  return here === 0 ? own : remote;
}

describe("a survey", () => {
  test("finds every element type of an adapter that passes the request on", async () => {
    expect((await surveyOf(SLICES)).profile).toMatchObject({ elements: NUMERIC_ELEMENTS, exactCapacity: true });
  });

  test("finds the variants that can wait, or that are real-time without some calls", async () => {
    expect(await surveyOf(SLICES)).toMatchObject({ variantFor: { wakeup: "signals" }, profile: { canWait: true } });
    const { profile } = await surveyOf("impls/adapters/messages.adapter.ts");
    expect(profile).toMatchObject({ realtime: false, realtimeWithout: ["pop"] });
  });

  test("is not fooled by a ring of floats that converts whatever it is given", async () => {
    expect((await surveyOf("bench/fixtures/plain.adapter.js")).profile.elements).toEqual(["float32"]);
  });

  test("tells a wrong adapter from a wrong ring", async () => {
    const outcome = await playPart({ role: "survey", source: await bundleRing("bench/fixtures/plain.js") });
    expect(outcome).toMatchObject({ isWrongAdapter: true, failure: expect.stringContaining("not an adapter") });
  });
});

test.each([
  ["throughput", 0],
  ["mixed", 1],
  ["calls", 0],
])("%s gives a positive figure for each sample", async (kind, here) => {
  const { result } = await play(await turnOf(SLICES, { kind }), here);
  expect(result.values.map((value) => value > 0 && value < Infinity)).toEqual([true, true]);
});

test.each([
  [SLICES, { chunk: "pool" }],
  [SLICES, { kind: "audio", layout: "planar", channels: 2, chunk: 441 }],
  ["impls/adapters/worklet.adapter.ts", { kind: "audio", layout: "planar", channels: 2, chunk: 960 }],
])("%s moves the right data at %o", async (path, work) => {
  expect((await play(await turnOf(path, work))).result.values[0]).toBeGreaterThan(0);
});

test("messages go through the reference ring with no garbage", async () => {
  const work = { kind: "allocation", layout: "messages", element: "uint8", chunk: "random" };
  expect(await play(await turnOf("impls/adapters/messages.adapter.ts", work))).toEqual({ result: { values: [0] } });
});

test.each([
  ["latency", 0],
  ["latency", 1],
  ["wakeup", 0],
  ["wakeup", 1],
])("%s gives three percentiles, in order", async (kind, here) => {
  const { values, p99, p999 } = (await play(await turnOf(SLICES, { kind, chunk: 1 }, "signals"), here)).result;
  expect(values[0] > 0 && values[0] <= p99[0] && p99[0] <= p999[0]).toBe(true);
});

test("a ring that blocks, or gives promises, is unsuited and not accused", async () => {
  const turn = await turnOf(MISBEHAVING, {}, "blocks");
  expect(await runInWorkers(turn)).toEqual({ unsuited: expect.stringContaining("its calls block") });
  const promising = {
    ...(await turnOf(MISBEHAVING, { kind: "calls" })),
    survey: { ...turn.survey, givesPromises: true },
  };
  expect(await play(promising)).toEqual({ unsuited: expect.stringContaining("give promises") });
});

test("allocation is none for a clean ring, and what it is for one that makes an array a write", async () => {
  const bytesOf = async (variant) =>
    (await runInWorkers(await turnOf(MISBEHAVING, { kind: "allocation", chunk: 16 }, variant))).result.values[0];
  expect(await bytesOf(undefined)).toBe(0);
  expect(await bytesOf("allocates")).toBeGreaterThan(200);
});

test("memory counts what a side keeps, and not the elements", async () => {
  const { values } = (await play(await turnOf(MISBEHAVING, { kind: "memory", chunk: "random" }, "hoards"))).result;
  expect(values.toSorted((one, other) => one - other)[1]).toSatisfy((bytes) => bytes > 90_000 && bytes < 120_000);
});

test("a ring that takes the data and gives none is stuck", async () => {
  const turn = { ...(await turnOf(MISBEHAVING, {}, "swallows")), timing: { ...timing, patienceMs: 100 } };
  expect(await play(turn)).toEqual({ failure: "nothing came out for 0.1 s" });
});

test.each([
  ["spoils the middle", { failure: expect.stringMatching(/^-1 came out where/) }],
  ["throws", { failure: "it threw RangeError: no room" }],
  ["exits", { failure: expect.stringContaining("process.exit(3)") }],
  ["ends its thread", { failure: "it ended its thread, with exit code 3" }],
  ["boasts", { failure: "a write of 128 returned 129" }],
  ["fussy", { unsuited: "createRing refused a capacity of 8,192: RangeError: too large" }],
  ["overwrites blindly", { unsuited: expect.stringContaining("no available()") }],
  ["overwrites", { result: { values: expect.any(Array) } }],
  ["small", { result: { capacity: 256 } }],
])("in fresh workers, a ring that %s gets its own outcome", async (variant, outcome) => {
  expect(await runInWorkers(await turnOf(MISBEHAVING, {}, variant))).toMatchObject(outcome);
});
