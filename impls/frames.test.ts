import { expect, test } from "vitest";
import { attachConsumer, attachProducer, createRing, resizeRing } from "./frames.js";

const floats = (...values) => Float32Array.from(values);

/** Stereo, with three frames across the end of storage, and room for one more. */
function openStereo() {
  const handle = createRing({ capacity: 4, channels: 2 });
  const [producer, consumer] = [attachProducer(handle), attachConsumer(handle)];
  producer.write(new Float32Array(6));
  consumer.clear();
  producer.write(floats(1, -1, 2, -2, 3, -3));
  return { handle, producer, consumer };
}

function drain(consumer) {
  const samples = [];
  consumer.readSlices((slice, done) => samples.push(...slice) / consumer.channels - done);
  return samples;
}

test("counts, offsets and results are in frames, and no frame is cut", () => {
  const { producer, consumer } = openStereo();
  expect(producer.write(floats(9, 9, 4, -4, 5, -5), 1)).toBe(1);
  const target = new Float32Array(7);
  expect(consumer.read(target, 1, 2)).toBe(2);
  expect(target).toEqual(floats(0, 0, 1, -1, 2, -2, 0));
  expect(drain(consumer)).toEqual([3, -3, 4, -4]);
});

test("pop, peek and at refill one array, or the caller's", () => {
  const { producer, consumer } = openStereo();
  expect([producer.push(floats(4, -4)), producer.push(floats(5, -5))]).toEqual([true, false]);
  const reused = consumer.at(2);
  expect(reused).toEqual(floats(3, -3));
  expect(consumer.pop()).toBe(reused);
  const target = new Float32Array(2);
  expect(consumer.pop(target)).toBe(target);
  expect([reused, target]).toEqual([floats(1, -1), floats(2, -2)]);
  expect(consumer.at(2, target)).toBeUndefined();
});

test("with one channel, a frame is a bare sample or an array of one", () => {
  const handle = createRing({ capacity: 2 });
  const [producer, consumer] = [attachProducer(handle), attachConsumer(handle)];
  producer.push(0);
  producer.push(floats(2));
  expect([consumer.pop(), consumer.pop(new Float32Array(1))]).toEqual([0, floats(2)]);
});

test.each([
  ["write: the array's length must be whole frames of 2 channels, got 3.", (p) => p.write(floats(1, 2, 3))],
  ["read: the array's length must be whole frames of 2 channels, got 1.", (_, c) => c.read(floats(1))],
  ["write: count must be a whole number from 0 to 1, got 2.", (p) => p.write(floats(1, 2, 3), 0, 2)],
  ["push: the frame's length must be 2, got 1.", (p) => p.push(floats(1))],
  ["push: the array must be of type Float32Array, got 1.", (p) => p.push(1)],
  ["pop: the frame's length must be 2, got 3.", (_, c) => c.pop(floats(1, 2, 3))],
])("throws, and stays as it was: %s", (message, call) => {
  const { producer, consumer } = openStereo();
  expect(() => call(producer, consumer)).toThrow(message);
  expect(drain(consumer)).toEqual([1, -1, 2, -2, 3, -3]);
});

test("the limit on capacity counts every channel", () => {
  expect(() => createRing({ capacity: 2 ** 30, channels: 4 })).toThrow("from 1 to 268435456");
});

test("a resize keeps the first channels, and makes new ones silent", () => {
  const { handle } = openStereo();
  expect(drain(attachConsumer(resizeRing(handle, { channels: 1 })))).toEqual([1, 2, 3]);
  const wider = resizeRing(handle, { capacity: 3, channels: 3 });
  expect(drain(attachConsumer(wider))).toEqual([1, -1, 0, 2, -2, 0, 3, -3, 0]);
});
