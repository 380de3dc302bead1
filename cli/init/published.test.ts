// Each fault that docs/packages.md lists for a development dependency, shown with that package alone.
import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";

const require = createRequire(import.meta.url);

test("channel-ts takes null for the end of the channel", async () => {
  const channel = new (require("channel-ts").SimpleChannel)();
  channel.send(null);
  await expect(channel.receive()).rejects.toBeUndefined();
});

test("CBuffer loses an element that is put in front of a new ring of one", () => {
  const ring = new (require("CBuffer"))(1);
  ring.unshift(1);
  expect([ring.length, ring.shift()]).toEqual([1, undefined]);
});

test("then-queue turns -0 into 0", async () => {
  const queue = new (require("then-queue"))();
  queue.push(-0);
  expect(await queue.pop()).toBe(0);
});

test("fast-fifo 1.1.0 does not peek past the end of a segment", () => {
  const queue = new (require("fast-fifo-1.1"))();
  for (let value = 1; value <= 17; value++) queue.push(value);
  for (let taken = 0; taken < 16; taken++) queue.shift();
  expect([queue.peek(), queue.shift()]).toEqual([undefined, 17]);
});

test("mnemonist 0.39.5 does not see the newest once it has wrapped", () => {
  const ring = new (require("mnemonist-0.39/circular-buffer"))(Array, 2);
  for (const value of [1, 2, 3]) ring.push(value);
  expect([ring.peekLast(), ring.get(1), ring.toArray()]).toEqual([undefined, undefined, [2, 3]]);
});

test("ring-buffer-ts gives the oldest for the index past the newest", () => {
  const ring = new (require("ring-buffer-ts").RingBuffer)(2);
  ring.add(1, 2);
  expect(ring.get(2)).toBe(1);
});

test("ringbuf.js queues too much from an offset with no length, and from a callback that gives 0", () => {
  const { RingBuffer } = require("ringbuf.js");
  const make = () => new RingBuffer(RingBuffer.getStorageForCapacity(4, Float32Array), Float32Array);
  const [first, second] = [make(), make()];
  first.push(Float32Array.of(1, 2, 3), undefined, 1);
  second.writeCallback(3, () => 0);
  expect([first.availableRead(), second.availableRead()]).toEqual([3, 3]);
});

test.each([
  ["CBuffer", [2], "push", "shift", true],
  ["ringbufferjs", [2], "enq", "deq", true],
  ["mnemonist/circular-buffer", [Array, 2], "push", "shift", true],
  ["denque", [], "push", "shift", false],
])("%s %j, after %s and %s, still holds the object: %s", async (name, size, put, take, holds) => {
  setFlagsFromString("--expose-gc");
  const ring = new (require(name))(...size);
  const passThrough = (object) => (ring[put](object), ring[take](), new WeakRef(object));
  const taken = passThrough({});
  await setImmediate();
  runInNewContext("gc")();
  expect([taken.deref() !== undefined, ring]).toEqual([holds, expect.anything()]);
});
