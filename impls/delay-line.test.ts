import { expect, test } from "vitest";
import { attachConsumer, attachProducer, createRing } from "./delay-line.js";
import { createRing as createSlices } from "./slices.js";

function open(options) {
  const handle = createRing(options);
  return { handle, producer: attachProducer(handle), consumer: attachConsumer(handle) };
}

const series = (first, length) => Float32Array.from({ length }, (_, index) => first + index);

test.each([
  [1, [1, 2, 3, 4, 5, 6]],
  [4, [0, 0, 0, 1, 2, 3]],
])("at size %i, a push and then a pop give the input of size − 1 steps ago", (capacity, expected) => {
  const { producer, consumer } = open({ capacity, maxBlock: 1 });
  expect([1, 2, 3, 4, 5, 6].map((sample) => producer.push(sample) && consumer.pop())).toEqual(expected);
});

test.each([1, 5, 4096])("with maxBlock %i, blocks of any length come out delayed, in place too", (maxBlock) => {
  const { producer, consumer } = open({ capacity: 8, maxBlock });
  let written = 0;
  for (const length of [3, 0, 5, 5, 7, 8, 9, 1, 100, 2, 10_000, 6, 10_000]) {
    const block = series(written + 1, length);
    const expected = block.map((sample) => Math.max(0, sample - 7));
    expect([producer.write(block), consumer.read(block)]).toEqual([length, length]);
    expect(block.every((sample, index) => sample === expected[index])).toBe(true);
    written += length;
  }
});

test("a block within maxBlock leaves the memory where it is", () => {
  const { handle, producer } = open({ capacity: 4, maxBlock: 16 });
  const { buffer } = handle;
  producer.write(series(1, 16));
  expect(handle.buffer).toBe(buffer);
});

test("ranges say which samples go in and where the output goes, and reading takes nothing", () => {
  const { producer, consumer } = open({ capacity: 2 });
  expect(producer.write(series(1, 6), 1, 3)).toBe(3);
  const target = series(50, 5);
  expect(consumer.read(target, 1, 3)).toBe(3);
  expect([...target, consumer.pop(), consumer.pop()]).toEqual([50, 0, 2, 3, 54, 3, 3]);
});

test.each([
  ["int16", Int16Array, Number],
  ["bigint64", BigInt64Array, BigInt],
])("%s output from further back than the history is zeros", (element, Type, value) => {
  const { producer, consumer } = open({ capacity: 2, maxBlock: 2, element });
  for (let sample = 1; sample <= 6; sample++) producer.push(value(sample));
  const target = new Type(5).fill(value(9));
  expect(consumer.read(target, 1)).toBe(4);
  expect([...target].map(Number)).toEqual([9, 0, 0, 4, 5]);
});

test("touch changes nothing, and a clone of the handle is a line of its own", () => {
  const { handle, producer, consumer } = open({ capacity: 3 });
  producer.write(series(1, 3));
  producer.touch();
  consumer.touch();
  const clone = structuredClone(handle);
  attachProducer(clone).push(4);
  expect([consumer.pop(), attachConsumer(clone).pop()]).toEqual([1, 2]);
});

test.each([
  [({ producer }) => producer.push("1"), 'push: value must be a number, got "1".'],
  [() => open({ capacity: 2, element: "biguint64" }).producer.push(1), "push: value must be a bigint, got 1."],
  [({ producer }) => producer.write(new Float64Array(1)), "write: the array must be of type Float32Array"],
  [({ producer }) => producer.write(series(1, 2), 1, 2), "write: count must be a whole number from 0 to 1"],
  [({ consumer }) => consumer.read(series(1, 2), 3), "read: offset must be a whole number from 0 to 2"],
  [() => createRing({ capacity: 0 }), "createRing: capacity must be a whole number from 1"],
  [() => createRing({ capacity: 2, maxBlock: 0 }), "createRing: maxBlock must be a whole number from 1"],
  [() => createRing({ capacity: 2, element: "float" }), "createRing: element must be one of"],
  [() => attachProducer(createSlices({ capacity: 8 })), "the handle's ring must be delay-line"],
])("a bad call throws and leaves the line as it was: %#", (call, message) => {
  const line = open({ capacity: 2 });
  line.producer.push(7);
  expect(() => call(line)).toThrow(message);
  line.producer.push(8);
  expect(line.consumer.pop()).toBe(7);
});
