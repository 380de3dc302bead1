import { afterEach, expect, test, vi } from "vitest";
import { Random } from "../spec/random.js";
import { attachConsumer, attachProducer, createRing } from "./overwriting.js";

function open(options) {
  const handle = createRing({ capacity: 4, ...options });
  return { handle, producer: attachProducer(handle), consumer: attachConsumer(handle) };
}

const ramp = (first, length) => Float32Array.from({ length }, (_, index) => first + index);

afterEach(() => vi.restoreAllMocks());

test.each([
  [{ capacity: 1 }, 0],
  [{ capacity: 5, shared: false }, 2 ** 31 - 50],
  [{ capacity: 100 }, -500],
])(
  "with %o and counters from %i, every element comes in order, or is skipped, or is counted as lost",
  (options, start) => {
    const { handle, producer, consumer } = open(options);
    const words = new Int32Array(handle.buffer);
    words[0] = words[1] = words[32] = start;
    const { capacity } = handle;
    const random = new Random(capacity);
    let [written, next, lost] = [0, 0, 0];
    /** The elements that a call for `count` is due. */
    const due = (count) => {
      const oldest = Math.max(next, written - capacity);
      const taken = ramp(oldest, Math.min(count, written - oldest));
      if (taken.length > 0) [lost, next] = [lost + oldest - next, oldest + taken.length];
      return taken;
    };
    const calls = [
      () => expect(producer.push(written++)).toBe(true),
      (count) => expect(producer.write(ramp((written += count) - count - 1, count + 2), 1, count)).toBe(count),
      () => expect(consumer.pop()).toBe(due(1)[0]),
      (count) => {
        const target = new Float32Array(count + 1);
        expect(target.subarray(1, 1 + consumer.read(target, 1))).toEqual(due(count));
      },
      (count) => expect(consumer.skip(count)).toBe(due(count).length),
      () => [consumer.clear(), due(capacity)],
      () => [producer.touch(), consumer.touch()],
    ];
    for (let step = 0; step < 1000; step++) {
      random.pick(calls)(random.between(0, 3 * capacity));
      const queued = Math.min(capacity, written - next);
      expect([consumer.available(), producer.available(), consumer.lost]).toEqual([queued, capacity - queued, lost]);
    }
    expect(lost).toBeGreaterThan(0);
  },
);

test.each([
  [4, 0],
  [5, 5],
  [40, 40],
])("if %i elements are written between a copy and its check, the call gives element %i", (meanwhile, expected) => {
  const target = new Float32Array(1);
  for (const take of [(consumer) => consumer.pop(), (consumer) => consumer.read(target) && target[0]]) {
    const { producer, consumer } = open();
    producer.write(ramp(0, 4));
    const { add } = Atomics;
    const spy = vi.spyOn(Atomics, "add");
    spy.mockImplementationOnce((...given) => producer.write(ramp(4, meanwhile)) && add(...given));
    expect([take(consumer), consumer.lost]).toEqual([expected, expected]);
    spy.mockRestore();
  }
});

test.each([
  ["push: value must be a number", ({ producer }) => producer.push("1")],
  ["write: the array must be of type Float32Array", ({ producer }) => producer.write([1])],
  ["read: count must be a whole number from 0 to 1", ({ consumer }) => consumer.read(ramp(0, 1), 0, 2)],
  ["capacity must be a whole number from 1 to 536870912", () => open({ capacity: 2 ** 30 })],
  ["element must be one of", () => open({ element: "float" })],
])("throws, and stays as it was: %s", (message, call) => {
  const ring = open();
  ring.producer.push(7);
  expect(() => call(ring)).toThrow(message);
  expect([ring.consumer.pop(), ring.consumer.pop()]).toEqual([7, undefined]);
});
