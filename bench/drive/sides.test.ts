import { describe, expect, test } from "vitest";
import { validateAdapter } from "../../harness/load/validate.js";
import { allocateChunk, framesIn, getSample, setSample } from "../../spec/chunks.js";
import { withId } from "../workloads.js";
import { WrongData } from "./pattern.js";
import { setUp, Unsuited } from "./setup.js";
import { Loopback, openSides } from "./sides.js";

/** A queue of frames behind whichever calls are named. It takes at most 100 frames a call, so chunks get split. */
function frameQueue(calls, { spoil = (frame) => frame, bare = false, ...traits } = {}) {
  const only = (side) => Object.fromEntries(Object.entries(side).filter(([name]) => calls.includes(name)));
  const createRing = ({ element, channels }) => ({
    queue: [],
    shape: { element, channels, layout: traits.layout ?? "stream" },
  });
  const isBare = ({ shape }) => bare || shape.layout === "stream";
  const attachProducer = (ring) => {
    const { queue, shape } = ring;
    const write = (chunk, offset = 0, count = framesIn(shape, chunk)) => {
      const taken = Math.min(count, traits.most ?? 100);
      for (let at = 0; at < taken; at++) {
        queue.push(
          Array.from({ length: shape.channels }, (_, channel) => getSample(shape, chunk, offset + at, channel)),
        );
      }
      return taken;
    };
    const writeSlices = (fill, max) => {
      const slice = allocateChunk(shape, max);
      return write(slice, 0, fill(slice, 0));
    };
    const push = (value) => queue.length < 100 && queue.push(isBare(ring) ? [value] : [...value]) > 0;
    return only({ write, writeSlices, push });
  };
  const attachConsumer = (ring) => {
    const { queue, shape } = ring;
    const read = (chunk) => {
      const frames = queue.splice(0, framesIn(shape, chunk)).map(spoil);
      frames.forEach((frame, at) => frame.forEach((value, channel) => setSample(shape, chunk, at, channel, value)));
      return frames.length;
    };
    const readSlices = (drain, max) => {
      const slice = allocateChunk(shape, Math.min(max, queue.length));
      return read(slice) && drain(slice, 0);
    };
    const pop = () => (queue.length === 0 ? undefined : isBare(ring) ? spoil(queue.shift())[0] : spoil(queue.shift()));
    return only({ read, readSlices, pop });
  };
  const { most: _most, ...declared } = traits;
  return { threads: "none", createRing, attachProducer, attachConsumer, ...declared };
}

function messageQueue(isInPlace, spoil = (message) => message) {
  const fill = (length, write) => (write((length = new Uint8Array(length))), length);
  return {
    threads: "none",
    layout: "messages",
    createRing: () => [],
    attachProducer: (queue) =>
      isInPlace
        ? { writeMessage: (length, write) => queue.push(fill(length, write)) > 0 }
        : { push: (message) => queue.push(message.slice()) > 0 },
    attachConsumer: (queue) =>
      isInPlace
        ? { readMessage: (drain) => queue.length > 0 && (drain(spoil(queue.shift())), true) }
        : { pop: () => spoil(queue.shift()) },
  };
}

function loopbackOf(fields, work = {}, bareFrames = false) {
  const adapter = validateAdapter({ default: fields }, { path: "ring.js" });
  const usual = { kind: "calls", element: "float32", layout: adapter.layout, channels: 1, capacity: 8192, chunk: 128 };
  const setup = setUp(adapter, withId({ ...usual, ...work }), bareFrames);
  return new Loopback(openSides(setup), setup);
}

/** Spoils the last channel of every 300th frame. */
function nowAndThen() {
  let frames = 0;
  return (frame) => (++frames % 300 === 0 ? frame.with(-1, typeof frame[0] === "bigint" ? 0n : 0) : frame);
}

const CALLS = [
  ["write", "read"],
  ["push", "pop"],
  ["writeSlices", "readSlices"],
];

describe.each([
  ["a stream", {}, {}],
  ["a stream with ranges, at random sizes", { ranges: true }, { chunk: "random" }],
  ["a stream of bigints", { element: "bigint64" }, { element: "bigint64" }],
  ["a stream of anything", { element: "any" }, {}],
  ["interleaved frames", { layout: "interleaved" }, { channels: 3 }],
  ["planar frames", { layout: "planar" }, { channels: 2, element: "int8" }],
  ["bare frames", { layout: "interleaved", bare: true }, { layout: "stream", chunk: 1 }],
])("%s", (_name, traits, work) => {
  test.each(CALLS)("comes through %s and %s, and a spoilt sample does not", (...calls) => {
    loopbackOf(frameQueue(calls, traits), work, traits.bare).exchange(5000);
    const spoilt = loopbackOf(frameQueue(calls, { ...traits, spoil: nowAndThen() }), work, traits.bare);
    expect(() => spoilt.exchange(5000)).toThrow(/^0n? came out where \d+n? was due$/);
  });
});

test.each(["stream", "interleaved"])("planar audio is converted for a %s ring", (layout) => {
  const quantum = { kind: "quantum", layout: "planar", channels: 2 };
  loopbackOf(frameQueue(CALLS[0], { layout, most: 256 }), quantum).exchange(2000);
  const spoilt = loopbackOf(frameQueue(CALLS[0], { layout, most: 256, spoil: nowAndThen() }), quantum);
  expect(() => spoilt.exchange(2000)).toThrow(WrongData);
});

test("while the clock runs, the moving probe still finds a sample that is wrong in every read", () => {
  const spoil = (frame, at) => (at === 37 ? [0] : frame);
  const loopback = loopbackOf(frameQueue(CALLS[0], { spoil, most: 128 }));
  loopback.receiver.comparesAll = false;
  loopback.exchange(128 * 10);
  expect(() => loopback.exchange(128 * 128)).toThrow(WrongData);
});

test.each([false, true])("messages must come out whole (in place: %s)", (isInPlace) => {
  const work = { element: "uint8", chunk: "random" };
  loopbackOf(messageQueue(isInPlace), work).exchange(100_000);
  const cut = loopbackOf(
    messageQueue(isInPlace, (message) => message.subarray(1)),
    work,
  );
  expect(() => cut.exchange(1)).toThrow(/a message of \d+ bytes came out with/);
});

test("a delay line must give its input later by just the delay that it declares", () => {
  const delayedBy = (frames) => {
    const queue = frameQueue(CALLS[0], { most: 128, delay: () => 299 });
    const createRing = (request) => ({ ...queue.createRing(request), queue: new Array(frames).fill([0]) });
    return loopbackOf({ ...queue, createRing });
  };
  delayedBy(299).exchange(5000);
  expect(() => delayedBy(300).exchange(5000)).toThrow(WrongData);
});

test.each([
  [{ attachConsumer: () => ({ read: () => 0 }) }, "what was written did not come out"],
  [{ attachConsumer: () => ({ read: () => 129 }) }, "a read of 128 returned 129"],
  [{ attachProducer: () => ({ write: () => {} }) }, "a write of 128 returned undefined"],
])("a count that cannot be right is named", (fields, message) => {
  expect(() => loopbackOf({ ...frameQueue(CALLS[0]), ...fields }).exchange(1)).toThrow(message);
});

test("work that cannot fit is no fault of the ring", () => {
  expect(() => loopbackOf(frameQueue(CALLS[0], { capacities: [64] }))).toThrow(Unsuited);
  expect(() => loopbackOf(frameQueue(CALLS[0], { whenFull: "reject" }), { chunk: 5000 })).toThrow(Unsuited);
  expect(() => loopbackOf({ ...messageQueue(false), maxMessage: () => 100 })).toThrow(
    "a chunk of 128 bytes is too large for its capacity of 8,192",
  );
});
