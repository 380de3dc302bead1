import { expect, test } from "vitest";
import { ALL_CALLS } from "./calls.js";
import { findClause } from "./clauses.js";
import { isAllowed, mostOf } from "./model/allowed.js";
import { FrameQueue } from "./model/queue.js";
import { Model } from "./model.js";
import { callsOfSide, meaninglessCalls, ROLES } from "./offered.js";

const [producer, consumer] = ROLES.map((side) => callsOfSide(side).map(({ name }) => name));
const ringWith = (traits) => ({
  threads: "spsc",
  layout: "stream",
  whenFull: "partial",
  whenShort: "partial",
  holds: (requested) => requested,
  offers: { producer, consumer },
  ...traits,
});
const modelOf = (capacity, traits = {}, size = {}) => new Model(ringWith(traits), { capacity, ...size });

/** Makes an op as a right ring would, and gives how many frames it moved. */
function make(model, op) {
  const moved = mostOf(model.results(op));
  model.apply(op, moved);
  return moved;
}
const write = (model, count) => make(model, { op: "write", count });
const contents = (model, by) => model.queueOf({ by }).frames();

test.each([
  ["partial", 2, 1, [0, 1, 2]],
  ["reject", 2, 0, [0, 1]],
  ["pipe", 3, 0, [0, 1]],
  ["pipe", 4, 1, [0, 1, 2]],
  ["overwrite", 5, 5, [4, 5, 6]],
  ["grow", 3, 3, [0, 1, 2, 3, 4]],
])("under %s, a write of %i with room for 1 takes %i", (whenFull, count, taken, queued) => {
  const model = modelOf(3, { whenFull });
  write(model, 2);
  expect([write(model, count), contents(model)]).toEqual([taken, queued]);
});

test.each([
  ["partial", 2],
  ["pad", 2],
  ["block", 2],
  ["reject", 0],
])("under %s, a read of 3 with 2 queued gives %i", (whenShort, given) => {
  const model = modelOf(3, { whenShort });
  write(model, 2);
  expect(make(model, { op: "read", count: 3 })).toBe(given);
});

test("a call that would block is left out, unless it is meant to wait and can give a promise", () => {
  const traits = { whenFull: "block", whenShort: "block" };
  const allows = (threads, op) => modelOf(2, { ...traits, threads }).allows(op);
  expect(
    [{ op: "pop" }, { op: "write", count: 3 }, { op: "pop", waits: true }].map((op) => allows("spsc", op)),
  ).toEqual([false, false, false]);
  expect(
    [
      { op: "read", count: 0 },
      { op: "write", count: 2 },
      { op: "pop", waits: true },
    ].map((op) => allows("none", op)),
  ).toEqual([true, true, true]);
});

test("the frames of a waiting write may not be there yet, and its wait ends once all of them fit", () => {
  const model = modelOf(2, { whenFull: "block", threads: "none" });
  write(model, 1);
  model.beginWaiting({ op: "write", count: 3, waits: true });
  expect([0, 1, 2].map((count) => isAllowed(model.results({ op: "read", count: 2 }), count))).toEqual([
    false,
    true,
    true,
  ]);
  expect([1, 2].map(() => (model.apply({ op: "read" }, 1), model.isWaitOver))).toEqual([false, true]);
});

test("the slowest consumer decides the room, until it leaves", () => {
  const model = modelOf(3, { threads: "broadcast" }, { consumers: 2 });
  write(model, 3);
  make(model, { op: "skip", count: 2 });
  expect([model.room().most, contents(model, 0), contents(model, 1)]).toEqual([0, [2], [0, 1, 2]]);
  model.apply({ op: "leave", by: 1 });
  expect(model.room().most).toBe(2);
});

test("room comes back in steps of releaseEvery", () => {
  const model = modelOf(4, { releaseEvery: (capacity) => capacity / 2 });
  write(model, 4);
  expect([1, 2, 3, 4].map(() => make(model, { op: "skip" }) && model.room().most)).toEqual([0, 2, 2, 4]);
});

test("the room of a flush is sure to be back only after the consumer's next call", () => {
  const model = modelOf(2);
  write(model, 2);
  model.apply({ op: "flush" });
  expect(model.room()).toEqual({ least: 0, most: 2 });
  model.apply({ op: "available" });
  expect(model.room()).toEqual({ least: 2, most: 2 });
});

test.each(["clear", "flush", "reset"])("%s empties the queue, and not its clone", (op) => {
  const model = modelOf(2);
  write(model, 2);
  const clone = model.clone();
  model.apply({ op });
  expect([contents(model), contents(clone)]).toEqual([[], [0, 1]]);
});

test("a queue keeps its order at both ends over many laps", () => {
  const [queue, list] = [new FrameQueue(true), []];
  for (let turn = 0; turn < 200; turn++) {
    queue.add({ first: 10 * turn, count: 2 }, turn % 7 === 0);
    list[turn % 7 === 0 ? "unshift" : "push"](10 * turn, 10 * turn + 1);
    queue.drop(turn % 4, turn % 5 === 0);
    list.splice(turn % 5 === 0 ? Math.max(0, list.length - (turn % 4)) : 0, turn % 4);
    expect([queue.frames(), queue.at(-1), queue.at(list.length)]).toEqual([list, undefined, undefined]);
  }
});

test("every call but the plainest has a clause that answers for it", () => {
  const unanswered = ALL_CALLS.filter(({ clause }) => !findClause(clause));
  expect(unanswered.map(({ name }) => name)).toEqual(["write", "push", "read", "pop"]);
});

test("a call that has no meaning on a ring is known as such", () => {
  const offers = { producer: ["push", "write", "prepareBlock"], consumer: ["pop", "available"] };
  const names = (traits, side) => meaninglessCalls(ringWith({ offers, ...traits }), side).map(({ name }) => name);
  expect(names({ layout: "messages" }, "producer")).toEqual(["write", "prepareBlock"]);
  expect(names({ delay: () => 1 }, "consumer")).toEqual(["available"]);
});
