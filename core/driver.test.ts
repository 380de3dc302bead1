import { describe, expect, test } from "vitest";
import { CALLS } from "../spec/calls.js";
import { allocateChunk, copyFrames, frameAt, framesIn, partOf } from "../spec/chunks.js";
import { callSource } from "./caller.js";
import { countingStream } from "./data/stream.js";
import { Driver } from "./driver.js";

const ringOf = (shape, more) => ({ layout: shape.layout, offers: { bareFrames: false }, ranges: false, ...more });
const framesOf = (shape, chunk) =>
  Array.from({ length: framesIn(shape, chunk) }, (_, frame) => frameAt(shape, chunk, frame));
const later = (side) =>
  Object.fromEntries(Object.entries(side).map(([name, call]) => [name, async (...values) => call(...values)]));

/** Both sides of a store that never wraps, with a call for each carrier. Slices come in two parts. */
function storeOf(shape, frames) {
  const storage = allocateChunk(shape, frames);
  const place = { in: 0, out: 0 };
  const advance = (end, count) => (place[end] += count) - count;
  const inSlices = (end) => (handle, max) => {
    const parts = [1, max - 1].map((count) => allocateChunk(shape, count));
    let done = 0;
    for (const part of parts) {
      const count = framesIn(shape, part);
      if (end === "out") copyFrames(shape, storage, advance(end, count), part, 0, count);
      done += handle(part, done);
      if (end === "in") copyFrames(shape, part, 0, storage, advance(end, count), count);
    }
    return done;
  };
  const write = (chunk, offset = 0, count = framesIn(shape, chunk)) =>
    copyFrames(shape, chunk, offset, storage, advance("in", count), count);
  const read = (chunk, offset = 0, count = framesIn(shape, chunk)) =>
    copyFrames(shape, storage, advance("out", count), chunk, offset, count);
  let block;
  return {
    write,
    read,
    offer: (chunk) => write(chunk) > 0,
    readTimed: (chunk) => read(chunk),
    writeSlices: inSlices("in"),
    readSlices: inSlices("out"),
    prepareBlock: (count) => (block = allocateChunk(shape, count)),
    publishBlock: () => write(block) > 0,
    writeRecords(count, copy) {
      for (let index = 0; index < count; index++)
        copy(storage, advance("in", 1) * (shape.layout === "planar" ? 1 : shape.channels), index);
      return count;
    },
  };
}

describe.each([
  { element: "int16", layout: "stream", channels: 1 },
  { element: "any", layout: "stream", channels: 1 },
  { element: "bigint64", layout: "interleaved", channels: 3 },
  { element: "float32", layout: "planar", channels: 2 },
])("$layout of $element", (shape) => {
  const { table } = countingStream(shape, 0);

  test.each([
    ["write", "read"],
    ["offer", "readTimed"],
    ["writeSlices", "readSlices"],
    ["publishBlock", "read"],
    ["writeRecords", "read"],
  ])("frames go in by %s and out by %s, from and to the middle of a chunk", async (put, take) => {
    for (const [count, ranges, wrap] of [
      [3, false, Object],
      [3, true, later],
      [100, true, Object],
    ]) {
      const driver = new Driver(ringOf(shape, { ranges }), shape, wrap(storeOf(shape, count)));
      const target = allocateChunk(shape, count + 2);
      expect(await driver.move(CALLS[put], table, count, 5)).toBe(count);
      expect(await driver.move(CALLS[take], target, count, 1)).toBe(count);
      const [untouched] = framesOf(shape, allocateChunk(shape, 1));
      expect(framesOf(shape, target)).toEqual([
        untouched,
        ...framesOf(shape, partOf(shape, table, 5, count)),
        untouched,
      ]);
    }
  });

  test("a frame goes in and out as a value, and nothing is 0", () => {
    const queue = [];
    const side = { push: (value) => queue.push(structuredClone(value)) > 0, pop: () => queue.shift() };
    const driver = new Driver(ringOf(shape), shape, side);
    const target = allocateChunk(shape, 2);
    expect([driver.move(CALLS.push, table, 1, 7), driver.move(CALLS.pop, target, 1, 1)]).toEqual([1, 1]);
    expect(frameAt(shape, target, 1)).toEqual(frameAt(shape, table, 7));
    expect(driver.move(CALLS.pop, target, 1)).toBe(0);
  });
});

describe("messages", () => {
  const shape = { element: "uint8", layout: "messages", channels: 1 };
  const queue = [];
  const side = {
    push: (message) => queue.push(message.slice()) > 0,
    writeMessage: (length, fill) => (fill(queue[queue.push(new Uint8Array(length)) - 1]), true),
    pop: () => queue.shift(),
    readMessage: (drain) => queue.length > 0 && (drain(queue.shift()), true),
    popInto: (target) => (queue.length === 0 ? -1 : (target.set(queue[0]), queue.shift().length)),
  };

  test.each([
    ["push", "pop"],
    ["writeMessage", "readMessage"],
    ["push", "popInto"],
  ])("go in by %s and out by %s, also empty ones", (put, take) => {
    const driver = new Driver(ringOf(shape), shape, side);
    for (const length of [2, 0]) {
      const target = new Uint8Array(3);
      expect([driver.move(CALLS[put], Uint8Array.of(5, 6, 7), length, 1), driver.move(CALLS[take], target, 1)]).toEqual(
        [1, 1],
      );
      expect([...target.subarray(0, driver.length)]).toEqual([6, 7].slice(0, length));
    }
    expect(driver.move(CALLS[take], new Uint8Array(3), 1)).toBe(0);
  });
});

test("a result of the wrong type is NaN, and is kept as it came", () => {
  const shape = { element: "int8", layout: "stream", channels: 1 };
  const driver = new Driver(ringOf(shape), shape, { write: () => "3" });
  expect([driver.move(CALLS.write, new Int8Array(3), 3), driver.result]).toEqual([Number.NaN, "3"]);
});

test("other calls get just their own arguments, and give a number", async () => {
  const shape = { element: "int8", layout: "stream", channels: 1 };
  const side = {
    available: (...values) => values.length + 4,
    waitForAsync: async (count, ms) => count === 2 && ms === Infinity,
  };
  const driver = new Driver(ringOf(shape), shape, side);
  expect([driver.ask(CALLS.available, 9), await driver.ask(CALLS.waitForAsync, 2, Infinity)]).toEqual([4, 1]);
  expect(callSource(CALLS.write, "producer", { chunk: "source", offset: 2 })).toBe("producer.write(source, 2)");
});
