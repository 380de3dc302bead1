import { describe, expect, test, vi } from "vitest";
import { attachConsumer, attachProducer, createRing } from "./blocks.js";
import { createRing as createSlices } from "./slices.js";

function open(options) {
  const handle = createRing({ channels: 2, ...options });
  return { handle, producer: attachProducer(handle), consumer: attachConsumer(handle) };
}

const stereo = (...samples) => [Float32Array.from(samples), Float32Array.from(samples, (sample) => -sample)];
const silence = (frames, channels = 2) => Array.from({ length: channels }, () => new Float32Array(frames));
const at = (sampleTime, hostTime = 0) => ({ sampleTime, hostTime });

function walk(consumer) {
  const seen = [];
  consumer.walkBlocks((block, time) => seen.push([[...block[0]], time?.sampleTime]));
  return seen;
}

describe.each([true, false])("with shared: %s", (shared) => {
  test("a block goes in whole or not at all, and labels take no room", () => {
    const { producer, consumer } = open({ capacity: 4, shared });
    expect([1, 2, 3].map((sample) => producer.write(stereo(sample)))).toEqual([1, 1, 1]);
    expect([producer.available(), producer.write(stereo(4, 5)), producer.writeBlock(stereo(4, 5))]).toEqual([
      1,
      0,
      false,
    ]);
    expect([producer.writeBlock(stereo(4, 5), at(9), 1), producer.writeBlock(stereo(), at(1))]).toEqual([true, true]);
    expect(walk(consumer)).toEqual([[[1]], [[2]], [[3]], [[4], 9]].map(([block, time]) => [block, time]));
  });

  test("a read goes across blocks and across the wrap, with the time of its first frame", () => {
    const { producer, consumer } = open({ capacity: 6, sampleRate: 10, shared });
    producer.write(stereo(9, 1, 1, 1, 1, 9), 1, 4);
    expect(consumer.skip(Infinity)).toBe(4);
    producer.writeBlock(stereo(1, 2, 3, 4), at(100, 5));
    producer.write(stereo(5, 6));
    const [time, target] = [at(0), silence(3)];
    expect([consumer.readTimed(target, time), target, time]).toEqual([3, stereo(1, 2, 3), at(100, 5)]);
    expect([consumer.available(), consumer.timestamp()]).toEqual([3, at(103, 5.3)]);
    expect([consumer.read(target, 1), target, consumer.timestamp()]).toEqual([2, stereo(1, 4, 5), undefined]);
    expect([consumer.readTimed(target, time), time]).toEqual([1, at(Number.NaN, Number.NaN)]);
    const stale = at(1, 1);
    expect([consumer.readTimed(target, stale), stale, consumer.timestamp()]).toEqual([0, time, undefined]);
  });
});

test("without sharing there are no atomics", () => {
  const spies = ["load", "store"].map((name) => vi.spyOn(Atomics, name));
  const { handle, producer, consumer } = open({ capacity: 2, shared: false });
  producer.write(stereo(1));
  consumer.changeFormat({ channels: 1, sampleRate: 8000 });
  expect([handle.buffer.constructor, ...spies.map((spy) => spy.mock.calls.length)]).toEqual([ArrayBuffer, 0, 0]);
  vi.restoreAllMocks();
});

test("a prepared block is one view at any position, and is queued only when published", () => {
  const { producer, consumer } = open({ capacity: 3 });
  for (let round = 0; round < 4; round++) {
    const block = producer.prepareBlock(3);
    block[0].set([1, 2, 3]);
    producer.touch();
    expect([block.length, consumer.available(), producer.publishBlock(at(round), 2)]).toEqual([2, 0, true]);
    expect([producer.prepareBlock(2), walk(consumer)]).toEqual([undefined, [[[1, 2], round]]]);
    consumer.clear();
  }
});

test("consumeBlock takes one block or a part of it, and a walk can stop early", () => {
  const { producer, consumer } = open({ capacity: 8 });
  producer.writeBlock(stereo(1, 2, 3), at(10));
  producer.writeBlock(stereo(4, 5), at(20));
  expect(consumer.consumeBlock(1)).toBe(1);
  const visit = vi.fn(() => false);
  consumer.walkBlocks(visit);
  expect(visit.mock.calls).toEqual([[stereo(2, 3), at(11, 1 / 48_000)]]);
  expect([consumer.consumeBlock(5), consumer.consumeBlock(), consumer.consumeBlock()]).toEqual([2, 2, 0]);
});

test.each([48_000, 44_100])("at %i Hz neither time drifts over a million partial reads", (sampleRate) => {
  const reads = 1_000_000;
  const { producer, consumer } = open({ capacity: reads + 1, channels: 1, sampleRate });
  const start = at(2 ** 40, 1_700_000_000.25);
  producer.writeBlock(silence(reads + 1, 1), start);
  let slips = 0;
  for (let taken = 1; taken <= reads; taken++) {
    consumer.consumeBlock(1);
    const { sampleTime, hostTime } = consumer.timestamp();
    if (sampleTime !== start.sampleTime + taken || hostTime !== start.hostTime + taken / sampleRate) slips++;
  }
  expect([slips, consumer.available()]).toEqual([0, 1]);
});

test("sides that attach later carry on in the middle of a block", () => {
  const { handle, producer, consumer } = open({ capacity: 4 });
  producer.writeBlock(stereo(1, 2, 3), at(10));
  consumer.skip(2);
  attachProducer(handle).write(stereo(4));
  expect(walk(attachConsumer(handle))).toEqual([
    [[3], 12],
    [[4], undefined],
  ]);
});

test("touch changes nothing that is queued", () => {
  const { producer, consumer } = open({ capacity: 3000 });
  const source = stereo(...Array.from({ length: 2000 }, (_, index) => index + 1));
  for (let round = 0; round < 3; round++) {
    producer.writeBlock(source, at(round));
    producer.touch();
    consumer.touch();
    const [target, time] = [silence(2000), at(0)];
    expect([consumer.readTimed(target, time), target, time]).toEqual([2000, source, at(round)]);
  }
});

describe("a change of format", () => {
  const next = { channels: 3, sampleRate: 96_000 };

  test("discards the queue, and refuses the producer until it adopts the format", () => {
    const { producer, consumer } = open({ capacity: 4, maxChannels: 3 });
    producer.write(stereo(1));
    producer.prepareBlock(1);
    consumer.changeFormat(next);
    expect([consumer.available(), consumer.channels, producer.channels]).toEqual([0, 3, 2]);
    expect([producer.formatChanged(), producer.available(), producer.publishBlock()]).toEqual([true, 0, false]);
    expect([producer.write(stereo(1)), producer.prepareBlock(1)]).toEqual([0, undefined]);
    expect([producer.adoptFormat(), producer.formatChanged(), producer.available()]).toEqual([next, false, 4]);
    producer.writeBlock(silence(4, 3), at(0));
    expect([consumer.skip(3), consumer.timestamp()]).toEqual([3, at(3, 3 / 96_000)]);
  });

  test("drops a block that was prepared in the old format, even after the new one is adopted", () => {
    const { producer, consumer } = open({ capacity: 4, maxChannels: 3 });
    producer.prepareBlock(1);
    consumer.changeFormat(next);
    producer.adoptFormat();
    expect([producer.publishBlock(), consumer.available()]).toEqual([false, 0]);
  });

  test("drops a block that is published just after it, and none that follows", () => {
    const { producer, consumer } = open({ capacity: 4, maxChannels: 3 });
    const { store } = Atomics;
    vi.spyOn(Atomics, "store").mockImplementationOnce((...given) => {
      consumer.changeFormat(next);
      return store(...given);
    });
    expect(producer.write(stereo(1, 2))).toBe(2);
    vi.restoreAllMocks();
    producer.adoptFormat();
    producer.writeBlock(silence(1, 3), at(7));
    expect([walk(consumer), producer.available()]).toEqual([[[[0], 7]], 3]);
  });
});

test("a ring has one channel at 48 kHz unless it is told otherwise", () => {
  expect(attachProducer(createRing({ capacity: 1 })).adoptFormat()).toEqual({ channels: 1, sampleRate: 48_000 });
});

test.each([
  [({ producer }) => producer.write(new Float32Array(2)), "write: the audio must be a list with an array for each"],
  [({ producer }) => producer.write(silence(1, 3)), "write: the number of channels must be 2, got 3."],
  [({ producer }) => producer.write([...silence(1, 1), ...silence(2, 1)]), "each channel's length must be 1, got 2."],
  [({ producer }) => producer.write([...silence(1, 1), [0]]), "write: each channel must be of type Float32Array"],
  [({ producer }) => producer.write(stereo(1), 0, 2), "write: count must be a whole number from 0 to 1"],
  [
    ({ producer }) => producer.writeBlock(stereo(1), undefined, 2),
    "writeBlock: frames must be a whole number from 0 to 1",
  ],
  [
    ({ producer }) => producer.writeBlock(stereo(1), 1),
    "writeBlock: time must be { sampleTime, hostTime } or undefined",
  ],
  [({ producer }) => producer.writeBlock(stereo(1), at(Number.NaN)), "writeBlock: sampleTime must be a finite number"],
  [({ producer }) => producer.writeBlock(stereo(1), { sampleTime: 1 }), "writeBlock: hostTime must be a finite number"],
  [({ producer }) => producer.prepareBlock(-1), "prepareBlock: frames must be a whole number"],
  [({ producer }) => producer.publishBlock(), "publishBlock: no block is prepared."],
  [
    ({ producer }) => producer.prepareBlock(1) && producer.publishBlock(at(0), 2),
    "frames must be a whole number from 0 to 1",
  ],
  [({ consumer }) => consumer.readTimed(silence(1)), "readTimed: time must be an object to fill in"],
  [({ consumer }) => consumer.read(silence(1, 1)), "read: the number of channels must be 2, got 1."],
  [({ consumer }) => consumer.consumeBlock(0.5), "consumeBlock: frames must be a whole number"],
  [({ consumer }) => consumer.walkBlocks(), "walkBlocks: the callback must be a function"],
  [({ consumer }) => consumer.walkBlocks(() => consumer.consumeBlock()), "must not call the side that called it"],
  [({ consumer }) => consumer.walkBlocks(() => consumer.changeFormat({ channels: 1, sampleRate: 1 })), "must not call"],
  [({ consumer }) => consumer.changeFormat(2), "changeFormat: the format must be like { channels: 2, sampleRate"],
  [
    ({ consumer }) => consumer.changeFormat({ channels: 3, sampleRate: 8000 }),
    "channels must be a whole number from 1 to 2",
  ],
  [({ consumer }) => consumer.changeFormat({ channels: 1 }), "changeFormat: sampleRate must be a whole number"],
  [() => createRing({ capacity: 4, channels: 2, maxChannels: 1 }), "maxChannels must be a whole number from 2 to 64"],
  [() => createRing({ capacity: 2 ** 24 + 1 }), "createRing: capacity must be a whole number from 1 to 16777216"],
  [() => attachProducer(createSlices({ capacity: 8 })), "the handle's ring must be blocks"],
])("a bad call throws and leaves the ring as it was: %#", (call, message) => {
  const ring = open({ capacity: 4 });
  ring.producer.writeBlock(stereo(1, 2), at(5));
  expect(() => call(ring)).toThrow(message);
  expect([walk(ring.consumer), ring.producer.available(), ring.consumer.channels]).toEqual([[[[1, 2], 5]], 2, 2]);
});
