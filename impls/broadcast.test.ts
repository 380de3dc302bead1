import { describe, expect, test, vi } from "vitest";
import { attachConsumer, attachProducer, createRing } from "./broadcast.js";
import { createRing as createSlices } from "./slices.js";

function open(options) {
  const handle = createRing(options);
  const consumers = Array.from({ length: handle.consumers }, (_, index) => attachConsumer(handle, index));
  return { handle, producer: attachProducer(handle), consumers };
}

const series = (first, length) => Float32Array.from({ length }, (_, index) => first + index);

function drain(consumer) {
  const target = new Float32Array(consumer.available() * consumer.channels);
  consumer.read(target);
  return [...target];
}

describe.each([true, false])("with shared: %s", (shared) => {
  test("every consumer gets every element, lap after lap", () => {
    const { producer, consumers } = open({ capacity: 7, consumers: 3, shared });
    for (let first = 0; first < 50; first += 5) {
      expect(producer.write(series(first, 5))).toBe(5);
      for (const consumer of consumers) expect(drain(consumer)).toEqual([...series(first, 5)]);
    }
  });

  test("the producer enters a half only when every consumer has left it", () => {
    const { producer, consumers } = open({ capacity: 8, consumers: 2, shared });
    expect(producer.write(series(1, 9))).toBe(8);
    consumers[0].skip(7);
    consumers[1].skip(3);
    expect(producer.available()).toBe(0);
    consumers[1].pop();
    expect([producer.write(series(9, 8)), drain(consumers[0])]).toEqual([4, [8, 9, 10, 11, 12]]);
    expect([producer.available(), drain(consumers[1]), producer.available()]).toEqual([0, [...series(5, 8)], 8]);
  });
});

test("a consumer makes one atomic store for each half, however small its reads", () => {
  const { producer, consumers } = open({ capacity: 8 });
  producer.write(series(1, 8));
  const store = vi.spyOn(Atomics, "store");
  while (consumers[0].pop() !== undefined);
  expect(store).toHaveBeenCalledTimes(2);
  store.mockRestore();
});

test("a consumer that has left gets nothing and holds nobody back, even if it attaches again", () => {
  const { handle, producer, consumers } = open({ capacity: 4, consumers: 2 });
  producer.write(series(1, 4));
  consumers[0].pop();
  consumers[0].leave();
  expect([consumers[0].pop(), drain(consumers[1]), producer.write(series(5, 3))]).toEqual([undefined, [1, 2, 3, 4], 3]);
  expect(attachConsumer(handle, 0).available()).toBe(0);
  consumers[1].leave();
  for (let lap = 0; lap < 5; lap++) expect(producer.write(series(1, 3))).toBe(3);
});

test("a side that attaches later carries on where the last one stopped", () => {
  const { handle, producer, consumers } = open({ capacity: 8 });
  producer.write(series(1, 3));
  consumers[0].pop();
  attachProducer(handle).push(4);
  expect(drain(attachConsumer(handle))).toEqual([2, 3, 4]);
});

test("a copier fills records of several fields in place, across the wrap, and they are published at once", () => {
  const { producer, consumers } = open({ capacity: 4, channels: 3, element: "float32" });
  producer.write(series(0, 6));
  consumers[0].clear();
  const copy = (storage, offset, index) => storage.set([index, 10 + index, consumers[0].available()], offset);
  expect([
    producer.writeRecords(3, copy),
    producer.writeRecords(Infinity, copy),
    producer.writeRecords(1, copy),
  ]).toEqual([3, 1, 0]);
  producer.touch();
  expect([...consumers[0].pop(), ...drain(consumers[0])]).toEqual([0, 10, 0, 1, 11, 0, 2, 12, 0, 0, 10, 3]);
});

test.each([
  [({ producer }) => producer.writeRecords(1), "writeRecords: the callback must be a function"],
  [({ producer }) => producer.writeRecords(-1, () => {}), "writeRecords: count must be a whole number"],
  [({ producer }) => producer.writeRecords(2, () => JSON.parse("{")), "JSON"],
  [({ producer }) => producer.writeRecords(1, () => producer.push(1)), "must not call the side that called it"],
  [
    ({ consumers }) => consumers[0].readSlices(() => consumers[0].leave()),
    "leave: call it after readSlices has returned.",
  ],
  [({ handle }) => attachConsumer(handle), "attachConsumer: index must be a whole number from 0 to 1, got undefined."],
  [({ handle }) => attachConsumer(handle, 2), "attachConsumer: index must be a whole number from 0 to 1, got 2."],
  [() => createRing({ capacity: 4, consumers: 0 }), "createRing: consumers must be a whole number from 1 to 256"],
  [
    () => createRing({ capacity: 2 ** 29, channels: 3 }),
    "createRing: capacity must be a whole number from 1 to 357913940",
  ],
  [() => attachProducer(createSlices({ capacity: 8 })), "the handle's ring must be broadcast"],
])("a bad call throws and leaves the ring as it was: %#", (call, message) => {
  const ring = open({ capacity: 4, consumers: 2 });
  ring.producer.push(7);
  expect(() => call(ring)).toThrow(message);
  ring.producer.push(8);
  expect(ring.consumers.flatMap(drain)).toEqual([7, 8, 7, 8]);
});
