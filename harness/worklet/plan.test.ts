import { expect, test } from "vitest";
import { readRecord } from "../../core/replay/fields.js";
import { WORKLET_RECORDS } from "../../core/replay/worklet.js";
import { obstacleTo, planRuns } from "./plan.js";

const offers = { producer: ["write"], consumer: ["read"] };
const ring = { layout: "planar", holds: (requested) => requested, offers, waive: {} };
const parseRun = (record) => readRecord(WORKLET_RECORDS, record, ring);
const options = { effort: "default", seed: 7, shard: { index: 1, count: 1 } };

test("shards do not overlap, and together make every run", () => {
  const parts = [1, 2, 3, 4].flatMap((index) => planRuns(ring, { ...options, shard: { index, count: 4 } }));
  const whole = planRuns(ring, options);
  expect(parts).toHaveLength(whole.length);
  expect(parts).toEqual(expect.arrayContaining(whole));
});

test("only the capacities and channel counts that the adapter allows are asked for", () => {
  const runs = planRuns({ ...ring, capacities: [64, 4096], channels: [1, 6, 40] }, options);
  expect(new Set(runs.map((run) => run.capacity))).toEqual(new Set([64, 4096]));
  expect(new Set(runs.map((run) => run.channels))).toEqual(new Set([1, 6]));
});

test("only a side that neither blocks nor gives promises is put in the AudioWorklet", () => {
  const directionsOf = (more) => [...new Set(planRuns({ ...ring, ...more }, options).map((run) => run.direction))];
  expect(directionsOf({ whenFull: "block" })).toEqual(["playback"]);
  expect(directionsOf({ whenShort: "block" })).toEqual(["capture"]);
  expect(directionsOf({ whenFull: "block", offers: { ...offers, producer: ["write", "offer"] } })).toHaveLength(2);
  expect(obstacleTo({ ...ring, offers: { ...offers, promises: ["read"] } }, "playback")).toBe(
    "The consumer answers with promises, and an AudioWorklet cannot wait.",
  );
});

test.each(["quick", "default", "thorough"])("every run of a %s plan can be replayed", (effort) => {
  for (const run of planRuns({ ...ring, channels: [32] }, { ...options, effort })) {
    expect(parseRun(JSON.parse(JSON.stringify(run)))).toEqual(run);
  }
});

test.each([
  ["direction", "sideways"],
  ["pace", undefined],
  ["capacity", 0],
  ["channels", 33],
  ["frames", 2 ** 30],
  ["seed", "1"],
])("a token with a wrong %s is refused", (field, value) => {
  const [run] = planRuns(ring, options);
  expect(() => parseRun({ ...run, [field]: value })).toThrow(`The replay token is damaged: its "${field}"`);
});
