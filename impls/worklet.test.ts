import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { ListQueue } from "../testing/list-queue.js";
import { Random } from "../spec/random.js";
import * as slices from "./slices.js";
import { attachConsumer, attachProducer, createRing } from "./worklet.js";

function open(options) {
  const handle = createRing(options);
  return { handle, producer: attachProducer(handle), consumer: attachConsumer(structuredClone(handle)) };
}

const planes = (channels, frames, Type = Float32Array) => Array.from({ length: channels }, () => new Type(frames));

/** Each form of audio, with a way to reach one sample of it as an int16. */
const planar = (Type, scale) => ({
  allocate: (channels, frames) => planes(channels, frames, Type),
  place: (audio, frame, channel) => [audio[channel], frame],
  scale,
});
const interleaved = (Type, scale) => ({
  allocate: (channels, frames) => new Type(channels * frames),
  place: (audio, frame, channel, channels) => [audio, frame * channels + channel],
  scale,
});
const FORMS = [
  { suffix: "", ...planar(Float32Array, 32768) },
  { suffix: "Interleaved", ...interleaved(Float32Array, 32768) },
  { suffix: "Int16", ...planar(Int16Array, 1) },
  { suffix: "Int16", ...interleaved(Int16Array, 1) },
];

test.each([
  [1, 1],
  [7, 3],
  [128, 2],
  [300, 2],
  [512, 1],
  [1000, 8],
])("every form in and out agrees with the model at capacity %i with %i channels", (capacity, channels) => {
  const { producer, consumer } = open({ capacity, channels });
  const model = new ListQueue(capacity);
  const random = new Random(capacity);
  for (let step = 0; step < 400; step++) {
    const { suffix, allocate, place, scale } = random.pick(FORMS);
    const count = random.pick([128, 128, 256, random.below(capacity + 2)]);
    const [offset, after] = random.pick([
      [0, 0],
      [random.below(4), random.below(3)],
    ]);
    const audio = allocate(channels, offset + count + after);
    const range = after > 0 ? [offset, count] : [offset];
    const fill = (target, frames) =>
      frames.forEach((samples, frame) =>
        samples.forEach((sample, channel) => {
          const [array, index] = place(target, offset + frame, channel, channels);
          array[index] = sample / scale;
        }),
      );
    if (random.below(2)) {
      const frames = Array.from({ length: count }, () =>
        Array.from({ length: channels }, () => random.between(1, 3e4)),
      );
      fill(audio, frames);
      expect(producer[`write${suffix}`](audio, ...range)).toBe(model.write(frames));
    } else {
      const [frames, expected] = [model.read(count), structuredClone(audio)];
      fill(expected, frames);
      expect(consumer[`read${suffix}`](audio, ...range)).toBe(frames.length);
      expect(String(audio)).toBe(String(expected));
    }
    expect([producer.available(), consumer.available()]).toEqual([model.room(), model.size()]);
    for (const side of [producer, consumer]) {
      expect([side.isEmpty(), side.isFull()]).toEqual([model.size() === 0, model.room() === 0]);
    }
  }
});

test.each([
  [128, 0],
  [300, 0],
  [512, 1],
  [512, 2],
  [130 * 128, 0],
])("whole quanta come through at capacity %i from slot %i, with and without the short cut", (capacity, start) => {
  // At 64 channels the short cut's views cover only the first 128 quanta.
  const channels = capacity > 512 ? 64 : 2;
  const { producer, consumer } = open({ capacity, channels });
  consumer.skip(producer.write(planes(channels, start)));
  const [source, target] = [planes(channels, 128), planes(channels, 128)];
  for (let quantum = 0; quantum < 140; quantum++) {
    source.forEach((plane, channel) => plane.fill(quantum + channel / 64).fill(-1, 127));
    expect([producer.write(source), consumer.read(target), consumer.read(target)]).toEqual([128, 128, 0]);
    expect(target.every((plane, channel) => plane.every((sample, frame) => sample === source[channel][frame]))).toBe(
      true,
    );
  }
});

describe.each([
  ["", Float32Array, 0.5],
  ["Int16", Int16Array, 16384],
])("write%s and its read take what Web Audio gives", (suffix, Type, half) => {
  test("no channels are no frames", () => {
    const { producer, consumer } = open({ capacity: 4, channels: 2 });
    producer.write(planes(2, 1));
    expect([producer[`write${suffix}`]([]), consumer[`read${suffix}`]([]), consumer.available()]).toEqual([0, 0, 1]);
  });

  test("one channel goes to all, but is too few to read into", () => {
    const { producer, consumer } = open({ capacity: 4, channels: 3 });
    expect(producer[`write${suffix}`]([Type.of(0, half, -half)], 1)).toBe(2);
    expect(() => consumer[`read${suffix}`](planes(1, 2, Type))).toThrow("the number of channels must be 3, got 1");
    const target = new Float32Array(6);
    consumer.readInterleaved(target);
    expect([...target]).toEqual([0.5, 0.5, 0.5, -0.5, -0.5, -0.5]);
  });
});

describe("int16", () => {
  test("every value comes back as it went in", () => {
    const { producer, consumer } = open({ capacity: 32768, channels: 2 });
    const all = Int16Array.from({ length: 65536 }, (_, index) => index - 32768);
    const back = new Int16Array(65536);
    expect([producer.writeInt16(all), consumer.readInt16(back)]).toEqual([32768, 32768]);
    expect(String(back)).toBe(String(all));
  });

  test.each([
    [1, 32767],
    [-1, -32768],
    [1.5, 32767],
    [-1.5, -32768],
    [Infinity, 32767],
    [-Infinity, -32768],
    [NaN, 0],
    [0.5, 16384],
    [0.49 / 32768, 0],
    [0.5 / 32768, 1],
    [-0.5 / 32768, 0],
    [-0.51 / 32768, -1],
  ])("%d is read as %d", (sample, expected) => {
    const { producer, consumer } = open({ capacity: 1 });
    const target = Int16Array.of(99);
    producer.write([Float32Array.of(sample)]);
    consumer.readInt16(target);
    expect(target[0]).toBe(expected);
  });
});

test("skip and clear discard the oldest frames, and touch changes nothing", () => {
  const { producer, consumer } = open({ capacity: 3000, channels: 2 });
  producer.writeInterleaved(Float32Array.of(1, 2, 3, 4, 5, 6));
  producer.touch();
  consumer.touch();
  expect([consumer.skip(0), consumer.skip(1)]).toEqual([0, 1]);
  const frame = new Float32Array(2);
  consumer.readInterleaved(frame);
  expect([...frame]).toEqual([3, 4]);
  consumer.clear();
  expect([consumer.skip(Infinity), producer.available()]).toEqual([0, 3000]);
});

test("flush, the waits and close are there on request only", async () => {
  const plain = open({ capacity: 4 });
  expect([plain.producer.flush, plain.consumer.waitFor, plain.consumer.close]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  const { producer, consumer } = open({ capacity: 4, flush: true, wait: true, close: true });
  producer.write([Float32Array.of(1, 2, 3)]);
  producer.flush();
  const waiting = consumer.waitForAsync(1);
  producer.write([Float32Array.of(4)]);
  expect(await waiting).toBe(true);
  producer.close();
  const target = planes(1, 2);
  expect([consumer.peerClosed(), consumer.waitFor(2), consumer.read(target), target[0][0]]).toEqual([
    true,
    false,
    1,
    4,
  ]);
});

test("an unshared ring has an ordinary buffer", () => {
  const handle = createRing({ capacity: 4, shared: false });
  expect(handle.buffer).toBeInstanceOf(ArrayBuffer);
  attachProducer(handle).write(planes(1, 3));
  expect(attachConsumer(handle).available()).toBe(3);
});

test("a frozen list of channels, and arrays of another realm, are taken", () => {
  const { producer } = open({ capacity: 8, channels: 2 });
  expect(producer.write(runInNewContext("Object.freeze([new Float32Array(3), new Float32Array(3)])"))).toBe(3);
});

describe("a bad argument throws, and leaves the ring as it was", () => {
  const stereo = planes(2, 4);
  test.each([
    ["", [new Float32Array(8)], /must be a list with an array for each channel, got Float32Array.*Interleaved/],
    ["", [undefined], /must be a list/],
    ["", [planes(3, 4)], /the number of channels must be 2, got 3/],
    ["", [[stereo[0], new Float64Array(4)]], /each channel must be of type Float32Array, got Float64Array/],
    ["", [[[0, 0, 0, 0], stereo[1]]], /got Array/],
    ["", [[stereo[0], new Float32Array(3)]], /each channel's length must be 4, got 3/],
    ["", [[new Float32Array(128), undefined]], /each channel must be of type Float32Array, got undefined/],
    ["", [[new Float32Array(128), new Int32Array(128)]], /got Int32Array/],
    ["", [[new Float32Array(128), new Float32Array(129)]], /each channel's length must be 128, got 129/],
    ["", [stereo, 5], /offset must be a whole number from 0 to 4, got 5/],
    ["", [stereo, 1, 4], /count must be a whole number from 0 to 3, got 4/],
    ["", [stereo, 0, 1.5], /count must be/],
    ["Interleaved", [new Float32Array(3)], /whole frames of 2 channels, got 3/],
    ["Interleaved", [new Float32Array(3), 0, 2], /count must be a whole number from 0 to 1/],
    ["Interleaved", [new Int16Array(4)], /of type Float32Array, got Int16Array/],
    ["Int16", [new Float32Array(4)], /of type Int16Array, got Float32Array/],
    ["Int16", [stereo], /each channel must be of type Int16Array/],
    ["Int16", [new Int16Array(4), -1], /offset must be/],
  ])("write%s and its read, case %#", (suffix, given, message) => {
    const { handle, producer, consumer } = open({ capacity: 8, channels: 2 });
    producer.writeInterleaved(Float32Array.of(1, 2, 3, 4));
    const before = String(new Uint8Array(handle.buffer));
    expect(() => producer[`write${suffix}`](...given)).toThrow(message);
    expect(() => consumer[`read${suffix}`](...given)).toThrow(message);
    expect(String(new Uint8Array(handle.buffer))).toBe(before);
    expect([producer.available(), consumer.available()]).toEqual([6, 2]);
  });

  test.each([
    [1024, /the options must be like/],
    [{ capacity: 4410.5 }, /capacity must be a whole number from 1 to 1073741824, got 4410.5/],
    [{ capacity: 2 ** 30, channels: 2 }, /from 1 to 536870912/],
    [{ capacity: 8, channels: 0 }, /channels must be a whole number from 1 to 1024/],
    [{ capacity: 8, element: "int16" }, /element must be float32.*writeInt16/],
  ])("createRing(%j)", (options, message) => {
    expect(() => createRing(options)).toThrow(message);
  });

  test("a handle of another ring", () => {
    expect(() => attachProducer(slices.createRing({ capacity: 8 }))).toThrow(/ring must be worklet, got "slices"/);
    expect(() => attachConsumer({ ...createRing({ capacity: 8 }), channels: 2 })).toThrow(/size in bytes/);
  });
});
