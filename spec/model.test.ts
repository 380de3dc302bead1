import { expect, test } from "vitest";
import { QueueModel } from "./model.js";

const model = (capacity, rules = {}, consumers = 1) =>
  new QueueModel(capacity, { whenFull: "partial", whenShort: "partial", ...rules }, consumers);

test.each([
  ["partial", 1, [1, 2, 3]],
  ["reject", 0, [1, 2]],
  ["overwrite", 5, [5, 6, 7]],
])("a write of more than the room, under %s", (whenFull, taken, contents) => {
  const queue = model(3, { whenFull });
  queue.write([1, 2]);
  expect([queue.write([3, 4, 5, 6, 7]), queue.contents()]).toEqual([taken, contents]);
});

test.each([
  ["partial", [1, 2]],
  ["pad", [1, 2]],
  ["reject", []],
])("a read of more than is queued, under %s", (whenShort, given) => {
  const queue = model(3, { whenShort });
  queue.write([1, 2]);
  expect(queue.read(3)).toEqual(given);
});

test("it keeps its order over many laps, and has nothing outside its contents", () => {
  const queue = model(2);
  queue.write([0]);
  for (let next = 1; next < 20; next++) {
    queue.write([next]);
    expect([queue.at(-1), queue.at(1), queue.at(2), queue.read(1)]).toEqual([undefined, next, undefined, [next - 1]]);
  }
});

test("the slowest consumer decides the room, until it leaves", () => {
  const queue = model(3, {}, 2);
  queue.write([1, 2, 3]);
  queue.skip(2, 0);
  expect([queue.room(), queue.size(0), queue.size(1)]).toEqual([0, 1, 3]);
  queue.leave(1);
  expect(queue.room()).toBe(2);
});

test("room comes back in steps of releaseEvery", () => {
  const queue = model(4, { releaseEvery: (capacity) => capacity / 2 });
  queue.appendBlanks(4);
  expect([1, 2, 3, 4].map(() => queue.skip(1) && queue.room())).toEqual([0, 2, 2, 4]);
});

test.each(["clear", "flush", "reset"])("%s empties the queue, and not its clone", (call) => {
  const queue = model(2);
  queue.write([1, 2]);
  const clone = queue.clone();
  queue[call]();
  expect([queue.size(), queue.room(), clone.contents()]).toEqual([0, 2, [1, 2]]);
});
