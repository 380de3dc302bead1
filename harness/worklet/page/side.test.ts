import { afterEach, expect, test, vi } from "vitest";
import audio from "../../../impls/adapters/worklet.adapter.js";
import * as frames from "../../../impls/frames.js";
import * as slices from "../../../impls/slices.js";
import { jobFor } from "../plan.js";
import { allocateStatus, ThreadStatus } from "./status.js";
import { runInWorker } from "./in-worker.js";
import { runInWorklet } from "./in-worklet.js";

/** A browser need not render 128 frames at a time. */
const QUANTUM = 48;

afterEach(() => vi.restoreAllMocks());

/** Starts the two processors, and gives a function that renders one quantum. */
async function startWorklet(setUp, bundle, notices) {
  const nodes = {};
  const AudioWorkletProcessor = class {
    port = { postMessage: (notice) => notices.push(notice) };
  };
  const registerProcessor = (name, Processor) => (nodes[name] = new Processor({ processorOptions: setUp }));
  runInWorklet({ AudioWorkletProcessor, registerProcessor }, bundle);
  await vi.waitUntil(() => notices.length > 0, { interval: 1 });
  return () => {
    const channels = Object.freeze(Array.from({ length: setUp.job.run.channels }, () => new Float32Array(QUANTUM)));
    nodes.first.process([], [channels]);
    return nodes.second.process([channels]);
  };
}

/** Both threads of a run in real time, taking turns in this one: a quantum is rendered whenever the Worker sleeps. */
async function perform(adapter, [producer, consumer], direction) {
  const ring = { element: "float32", layout: "stream", waive: {}, holds: (capacity) => capacity, ...adapter };
  const run = { direction, pace: "real time", capacity: 100, channels: 3, frames: 1000, seed: 5 };
  const job = jobFor({ ...ring, offers: { producer, consumer } }, run);
  const handle = ring.createRing(job.request);
  const bundle = async (receive) => receive({ default: { ...ring, createRing: () => handle } });
  const setUp = { job, statusMemory: allocateStatus(), handle };
  const notices = { worklet: [], worker: [] };
  const render = await startWorklet(setUp, bundle, notices.worklet);
  vi.spyOn(ThreadStatus.prototype, "sleep").mockImplementation(function () {
    if (!render() && notices.worklet.at(-1).kind !== "done") this.stop();
  });
  const scope = { postMessage: (notice) => notices.worker.push(notice) };
  const working = runInWorker(scope, bundle);
  scope.onmessage({ data: setUp });
  await working;
  if (notices.worker.at(-1).kind === "done") while (render());
  return { worklet: notices.worklet.at(-1), worker: notices.worker.at(-1) };
}

const BULK = [["write"], ["read"]];
const EVERY_CALL = [
  ["write", "writeSlices", "push", "available", "touch"],
  ["read", "readSlices", "pop", "peek", "at", "skip", "clear"],
];

const spoiled = (read) => ({
  ...slices,
  attachConsumer(handle) {
    const consumer = slices.attachConsumer(handle);
    return { read: (target) => read(consumer.read(target), target) };
  },
});

for (const direction of ["playback", "capture"]) {
  test.each([
    ["planar", audio, BULK],
    ["a stream", { ...slices, ranges: true }, EVERY_CALL],
    ["single frames", { ...frames, layout: "interleaved" }, [["push"], ["pop"]]],
    ["interleaved", { ...frames, layout: "interleaved" }, EVERY_CALL],
    ["overwriting", { ...slices, whenFull: "overwrite" }, BULK],
  ])(`${direction} of %s comes to its end`, async (_, adapter, calls) => {
    expect(await perform(adapter, calls, direction)).toMatchObject({
      worker: { kind: "done" },
      worklet: { kind: "done" },
    });
  });

  test.each([
    [{ kind: "wrong sample", frame: 0, channel: 0, sample: 0 }, (count, target) => (target.fill(0), count)],
    [{ kind: "wrong count", call: "read", gave: "undefined" }, () => undefined],
    [{ kind: "threw", call: "read", text: expect.stringContaining("TypeError") }, () => null.count],
  ])(`${direction} finds %j`, async (problem, read) => {
    const ends = await perform(spoiled(read), BULK, direction);
    expect(ends[direction === "playback" ? "worklet" : "worker"]).toMatchObject(problem);
  });
}

test("a frame after the last is a surplus", async () => {
  let total = 0;
  const ring = spoiled((count) => (total === 3000 ? 1 : ((total += count), count)));
  expect((await perform(ring, BULK, "capture")).worker).toEqual({ kind: "surplus", call: "read" });
});

test("underruns are counted from the first frame on", async () => {
  const { worklet } = await perform(slices, BULK, "playback");
  // The ring holds 100 of the 144 samples of a quantum, so only the last is whole.
  expect(worklet).toEqual({ kind: "done", quanta: 30, shortQuanta: 29 });
});
