import { expect, test } from "vitest";
import { readRecord } from "../../core/replay/fields.js";
import { STRESS_RECORDS } from "../../core/replay/stress.js";
import { InputError } from "../../spec/errors.js";
import { NO_COUNTS } from "./evidence.js";
import { arrayRing, PLAN } from "./fixtures/one-thread.js";
import { patternsFor, planFor, threadCountsFor } from "./patterns.js";
import { StressTotals } from "./totals.js";

const readPlan = (record, ring) => readRecord(STRESS_RECORDS, record, ring);
const plansOf = (ring, seed, cycle) =>
  patternsFor(ring, threadCountsFor(ring)).map((pattern) => planFor(ring, threadCountsFor(ring), pattern, seed, cycle));

test.each([
  ["spsc", 1, 1],
  ["mpsc", 5, 1],
  ["mpmc", 3, 3],
  ["broadcast", 1, 5],
])("six workers on a %s ring are %i producers and %i consumers", (threads, producers, consumers) => {
  expect(threadCountsFor(arrayRing({ threads }), 6)).toEqual({ producers, consumers });
});

test("the seed and the cycle fix the plans", () => {
  const ring = arrayRing();
  expect(plansOf(ring, 1, 2)).toEqual(plansOf(ring, 1, 2));
  expect(plansOf(ring, 1, 2)).not.toEqual(plansOf(ring, 2, 2));
  expect(plansOf(ring, 1, 2)).not.toEqual(plansOf(ring, 1, 3));
});

test("plans keep to the adapter's lists, and survive a token", () => {
  const ring = arrayRing({ threads: "mpmc", layout: "planar", capacities: [48_000], channels: [64] });
  for (const plan of plansOf(ring, 1, 0)) {
    expect(plan).toMatchObject({ capacity: 48_000, channels: 64 });
    expect(readPlan(JSON.parse(JSON.stringify(plan)), ring)).toEqual(plan);
  }
});

test.each([
  [null, /damaged: its "pattern" is undefined/],
  [{ ...PLAN, capacity: -1 }, /damaged: its "capacity" is -1/],
  [{ ...PLAN, pace: "brisk" }, /damaged: its "pace"/],
  [{ ...PLAN, producers: 2 }, /needs several producers/],
  [{ ...PLAN, flushEvery: 3 }, /needs flush/],
])("the payload %j is refused", (payload, message) => {
  expect(() => readPlan(payload, arrayRing())).toThrow(InputError);
  expect(() => readPlan(payload, arrayRing())).toThrow(message);
});

test("totals are exact past 2^32, and prove nothing without overlap", () => {
  const totals = new StressTotals(arrayRing());
  for (let round = 0; round < 9; round++) totals.add(PLAN, { ...NO_COUNTS, moved: 2 ** 30 - 1, probes: 5 });
  expect(totals.moved()).toBe("9,663,676,407 elements moved");
  expect(totals.lack("order.fifo")).toBe("the threads never overlapped");
  totals.add(PLAN, { ...NO_COUNTS, overlaps: 1 });
  expect(totals.lack("order.fifo")).toBeUndefined();
  expect(totals.lack("flush.discards")).toBe("there was no flush");
});
