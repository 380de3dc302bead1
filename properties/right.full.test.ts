import { expect, test } from "vitest";
import { LocalRing, localAdapter } from "../faults/right/queue/local-ring.js";
import { allocateChunk } from "../spec/chunks.js";
import { clausesFor } from "../spec/clauses.js";
import { NUMERIC_ELEMENTS } from "../spec/elements.js";
import { adaptersIn, runStage } from "../testing/run-stage.js";
import { check, loadRing } from "./fixtures/rings.js";
import { stage } from "./stage.js";

test.each(
  ["queue", "messages", "blocks", "records", "delay", "shapes"].flatMap((folder) =>
    adaptersIn(`faults/right/${folder}`),
  ),
)("%s passes every clause that applies to it", async (path) => {
  const { findings } = await runStage(stage, path);
  const owed = clausesFor("properties", await loadRing(path)).map(({ id }) => `${id} pass`);
  expect(findings.map(({ clause, status }) => `${clause} ${status}`).sort()).toEqual(owed.sort());
});

test.for([
  ["blocks"],
  ["mpmc"],
  ["overwriting"],
  ["broadcast", "records"],
  ["locked", "track"],
  ["delay-line"],
  ["delay-line", "growing"],
  ["messages", "without-pop"],
])("the reference ring %s %s passes", async ([name, variant]) => {
  const { findings } = await runStage(stage, `impls/adapters/${name}.adapter.ts`, { variant });
  expect(new Set(findings.map(({ status }) => status))).toEqual(new Set(["pass"]));
});

const everyElement = [...NUMERIC_ELEMENTS, "any"].map((element, turn) => ({
  element,
  layout: ["stream", "interleaved", "planar"][turn % 3],
  whenFull: ["partial", "reject", "overwrite"][Math.floor(turn / 3) % 3],
  whenShort: ["partial", "reject", "pad"][(turn + Math.floor(turn / 3)) % 3],
  ranges: true,
}));

test.each(everyElement)(
  "a right $layout ring of $element, $whenFull and $whenShort, raises no alarm",
  async (traits) => {
    const adapter = localAdapter(LocalRing, traits, "push", "pop", "available", "at", "skip", "flush");
    const { failed, incomplete } = await check(adapter, { shard: { index: 1, count: 7 } });
    expect([...failed, ...incomplete]).toEqual([]);
  },
);

test.each([
  ["rounds up to a page", (requested) => Math.ceil(requested / 1024) * 1024],
  ["holds nothing at small capacities", (requested) => requested - 12],
])("a right ring that %s raises no alarm", async (_, holds) => {
  const adapter = localAdapter(LocalRing, {}, "available");
  const createRing = (request) => adapter.createRing({ ...request, capacity: holds(request.capacity) });
  const { failed, incomplete } = await check({ ...adapter, holds, createRing });
  expect([...failed, ...incomplete]).toEqual([]);
});

/** Lends its storage one frame of copies at a time, and so needs a call for each. */
class LendingRing extends LocalRing {
  lend(callback, slot) {
    const slice = allocateChunk(this.shape, 1);
    this.copyFrame(this.storage, slot, slice, 0);
    const handled = callback(slice, 0);
    this.copyFrame(slice, 0, this.storage, slot);
    return handled;
  }

  writeSlices(fill, max = 1) {
    const handled = Math.min(max, this.room()) > 0 ? this.lend(fill, this.slot(this.count)) : 0;
    this.count += handled;
    return handled;
  }

  readSlices(drain, max = 1) {
    return this.drop(Math.min(max, this.count) > 0 ? this.lend(drain, this.oldest) : 0);
  }
}

test.each([{ layout: "planar" }, { element: "any" }])("short slices of %j only earn a warning", async (traits) => {
  const adapter = localAdapter(LendingRing, traits, "writeSlices", "readSlices", "skip");
  const { failed, incomplete } = await check(adapter, { shard: { index: 1, count: 3 } });
  expect([...failed, ...incomplete]).toEqual(["slices.all"]);
});
