import { describe, expect, test } from "vitest";
import { NUMERIC_ELEMENTS } from "../../../spec/elements.js";
import { arrayRing, playByTurns } from "../fixtures/one-thread.js";

const failureOf = (ring, plan) => playByTurns(arrayRing(ring), plan).failure;
const lose = () => [];
const repeat = (_, value) => [value, value];

describe.each([...NUMERIC_ELEMENTS, "any"])("%s", (element) => {
  test.each([1, 3])("a right ring passes with %i producers", (producers) => {
    expect(failureOf({ element, threads: "mpsc" }, { producers })).toBeUndefined();
  });

  test.each([
    ["threads.no-loss", lose],
    ["threads.no-duplicate", repeat],
    ["threads.no-tearing", (_, value) => [value - value]],
  ])("%s", (clause, spoil) => {
    expect(failureOf({ element, spoil })?.clause).toBe(clause);
    expect(failureOf({ element, spoil, threads: "mpsc" }, { producers: 3 })).toBeDefined();
  });
});

test("8-bit elements show a stale lap of 256, and a loss of 256", () => {
  const plan = { capacity: 256 };
  expect(failureOf({ element: "uint8", spoil: ({ log }) => [log.at(-256)] }, plan)).toBeDefined();
  const losesALap = (handle, value) =>
    (++handle.accepted > 300 && handle.accepted <= 556) || handle.queue.push(value) > 0;
  expect(failureOf({ element: "uint8", producer: { push: losesALap } }, plan)).toBeDefined();
});

test("a stale lap, a swap and a lost tail are each named", () => {
  expect(failureOf({ spoil: ({ log }) => [log.at(-8)] }).message).toBe(
    "The consumer's pop gave element 291 where element 299 was due. It had come out before, a lap or more ago.",
  );
  const swap = ({ queue }, value) => [value, queue.pop()];
  expect(failureOf({ spoil: swap }, { pace: "full" }).clause).toBe("order.fifo");
  expect(failureOf({ spoil: lose }, { frames: 300 }).message).toBe(
    "The consumer's pop found the ring empty with the last 1 missing, after the producer wrote 300 elements and stopped.",
  );
});

test("a loss of many laps is still a loss", () => {
  const push = (handle, value) => (++handle.accepted > 10 && handle.accepted <= 1000) || handle.queue.push(value) > 0;
  expect(failureOf({ producer: { push } }).message).toMatch(/passing over 990 elements/);
});

test("a frame with one old channel is torn", () => {
  const spoil = ({ log }, frame) => [Int32Array.of(frame[0], log.at(-1)[1])];
  for (const layout of ["interleaved", "planar"]) {
    expect(failureOf({ layout }, { channels: 2 })).toBeUndefined();
    expect(failureOf({ layout, spoil }, { channels: 2 }).clause).toBe("threads.no-tearing");
  }
});

test("a message that is changed, cut or no byte array is described", () => {
  const messageOf = (spoil) => failureOf({ layout: "messages", spoil }, { chunk: 40, steady: true })?.message;
  expect(messageOf(undefined)).toBeUndefined();
  expect(messageOf((_, bytes) => [bytes.fill(0, 39)])).toMatch(/gave 40 bytes with 0 at index 39 where message 299/);
  expect(messageOf((_, bytes) => [bytes.subarray(1)])).toMatch(/gave 39 bytes where message 299 \(40 bytes\)/);
  expect(messageOf(() => ["text"])).toMatch(/something that is no Uint8Array/);
});

describe.each(["uint8", "float32"])("gaps, in %s", (element) => {
  const empty = ({ queue }) => void queue.splice(0);
  const keepOne = ({ queue }) => void queue.splice(0, queue.length - 1);

  test("an overwriting ring may skip, but neither go back nor lose what had room or the newest", () => {
    const ring = { element, whenFull: "overwrite" };
    expect(failureOf(ring, { laps: true, capacity: 2 })).toBeUndefined();
    expect(failureOf({ ...ring, spoil: ({ log }, value) => [value, log.at(-2)] }, { laps: true })).toBeDefined();
    expect(failureOf({ ...ring, spoil: lose })?.clause).toBe("threads.no-loss");
    expect(failureOf({ ...ring, spoil: lose }, { laps: true, frames: 300 })?.clause).toBe("threads.no-loss");
  });

  test("nor lose what the producer has not lapped", () => {
    const pop = ({ queue }) => (queue.length === 64 ? queue.splice(0, 40).at(-1) : queue.shift());
    const { clause, message } = failureOf(
      { element, whenFull: "overwrite", consumer: { pop } },
      { laps: true, capacity: 64, frames: 20_000 },
    );
    expect([clause, message]).toEqual(["threads.no-loss", expect.stringContaining("had not come round to it")]);
  });

  test("a flush discards all that was queued and nothing later", () => {
    const plan = { flushEvery: 7 };
    expect(failureOf({ element, producer: { flush: empty } }, plan)).toBeUndefined();
    expect(failureOf({ element, producer: { flush: () => false } }, plan)).toBeUndefined();
    expect(failureOf({ element, producer: { flush: keepOne } }, plan)).toBeDefined();
    expect(failureOf({ element, producer: { flush: empty }, spoil: lose }, { flushEvery: 101 })).toBeDefined();
  });

  test.each([1, 2])("so does a clear, with %i producers", (producers) => {
    const plan = { clears: true, producers };
    expect(failureOf({ element, consumer: { clear: empty } }, plan)).toBeUndefined();
    expect(failureOf({ element, consumer: { clear: () => {}, timedOut: () => true } }, plan)).toBeUndefined();
    expect(failureOf({ element, consumer: { clear: keepOne } }, plan)).toBeDefined();
  });
});

test("the fingerprints of shared consumers show one element taken for another", () => {
  const balance = (spoil) => {
    const { sides, failure } = playByTurns(arrayRing({ threads: "mpmc", spoil }), { consumers: 3 });
    const [producer, ...consumers] = sides.map(({ fingerprints }) => fingerprints);
    return failure ?? consumers.reduce((rest, taken) => (rest - taken) | 0, producer);
  };
  expect(balance(undefined)).toBe(0);
  expect(balance(({ log }) => [log.at(-1)])).not.toBe(0);
});
