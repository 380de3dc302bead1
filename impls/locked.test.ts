import { afterEach, describe, expect, test, vi } from "vitest";
import { attachConsumer, attachProducer, createRing } from "./locked.js";
import { COMMON_LINE } from "./shared.js";
import { createRing as createSlices } from "./slices.js";

function open(options) {
  const handle = createRing(options);
  return { handle, producer: attachProducer(handle), consumer: attachConsumer(handle) };
}

/** Sets the lock's word, as a thread that holds it and is not running would. */
function setLock({ buffer }, value) {
  new Int32Array(buffer)[COMMON_LINE] = value;
}

const floats = (...values) => Float32Array.from(values);

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test.each([true, false])("with shared: %s, any number of sides share one queue", (shared) => {
  const { handle, producer, consumer } = open({ capacity: 3, shared });
  const [otherProducer, otherConsumer] = [attachProducer(handle), attachConsumer(handle)];
  expect([producer.push(1), otherProducer.write(floats(2, 3, 4)), producer.push(5)]).toEqual([true, 2, false]);
  expect([consumer.pop(), otherConsumer.pop(), producer.write(floats(9, 6, 7, 9), 1, 2)]).toEqual([1, 2, 2]);
  const target = floats(0, 0, 0, 0);
  expect([otherConsumer.skip(1), consumer.read(target, 1), [...target]]).toEqual([1, 2, [0, 6, 7, 0]]);
  expect([consumer.pop(), consumer.timedOut(), producer.available()]).toEqual([undefined, false, 3]);
});

test("an offer is all or nothing", () => {
  const { producer, consumer } = open({ capacity: 3 });
  expect([floats(1, 2), floats(3, 4), floats(), floats(3)].map((source) => producer.offer(source))).toEqual([
    true,
    false,
    true,
    true,
  ]);
  expect([consumer.pop(), consumer.pop(), consumer.pop()]).toEqual([1, 2, 3]);
});

test.each([
  [{ sampleRate: 44_100, channels: 2, seconds: 0.5 }, 44_100],
  [{ sampleRate: 48_000, channels: 2, seconds: 1.1 }, 105_600],
  [{ sampleRate: 44_100, seconds: 0.001 }, 45],
])("a track of %o holds %i int16 samples", (size, capacity) => {
  expect(createRing(size)).toMatchObject({ capacity, element: "int16" });
});

test("a track counts whole frames, and gives one channel of the next", () => {
  const { producer, consumer } = open({ sampleRate: 3, channels: 2, seconds: 1 });
  producer.write(Int16Array.of(1, -1, 2, -2, 3));
  expect([consumer.available(), consumer.availableFrames(), producer.availableFrames()]).toEqual([5, 2, 0]);
  expect([1, 0, 0].map((channel) => consumer.popChannel(channel))).toEqual([-1, 2, undefined]);
  producer.push(-3);
  expect(consumer.popChannel(1)).toBe(-3);
});

test("touch changes nothing that is queued", () => {
  const { producer, consumer } = open({ capacity: 3000 });
  producer.write(floats(1, 2));
  producer.touch();
  consumer.touch();
  expect([consumer.pop(), consumer.pop(), consumer.pop()]).toEqual([1, 2, undefined]);
});

describe("while the lock is held elsewhere", () => {
  test.each([
    ["producer", (side) => side.push(9), false],
    ["producer", (side) => side.write(floats(9)), 0],
    ["producer", (side) => side.offer(floats(9)), false],
    ["producer", (side) => side.touch(), undefined],
    ["consumer", (side) => side.pop(), undefined],
    ["consumer", (side) => side.popChannel(0), undefined],
    ["consumer", (side) => side.read(floats(0)), 0],
    ["consumer", (side) => side.skip(1), 0],
  ])("a %s's %s reports the time-out and touches nothing", (name, call, refusal) => {
    const ring = open({ capacity: 4, timeoutMs: 1 });
    ring.producer.write(floats(1, 2));
    const before = new Uint8Array(ring.handle.buffer).slice();
    setLock(ring.handle, 1);
    expect([call(ring[name]), ring[name].timedOut(), ring[name].available()]).toEqual([refusal, true, 2]);
    setLock(ring.handle, 0);
    expect(new Uint8Array(ring.handle.buffer).slice()).toEqual(before);
    call(ring[name]);
    expect(ring[name].timedOut()).toBe(false);
  });

  test("a side sleeps until it is woken, and then wakes the next in turn", () => {
    const { handle, producer } = open({ capacity: 4, timeoutMs: Infinity });
    const notify = vi.spyOn(Atomics, "notify");
    producer.push(1);
    expect(notify).not.toHaveBeenCalled();
    setLock(handle, 1);
    vi.spyOn(Atomics, "wait").mockImplementation(() => (setLock(handle, 0), "ok"));
    expect([producer.push(2), notify.mock.calls.length]).toEqual([true, 1]);
  });

  test("with a time-out of 0 a side does not wait", () => {
    const { handle, producer } = open({ capacity: 4, timeoutMs: 0 });
    const wait = vi.spyOn(Atomics, "wait");
    setLock(handle, 1);
    expect([producer.push(1), producer.timedOut(), wait.mock.calls.length]).toEqual([false, true, 0]);
  });

  test.each([
    [5, true],
    [500, false],
  ])("where wait throws and there is no performance, a side spins: freed after %i ms gives %s", (freedAt, isPushed) => {
    const { handle, producer } = open({ capacity: 4 });
    const wait = vi.spyOn(Atomics, "wait").mockImplementation(() => {
      throw new TypeError("Atomics.wait cannot be called in this context");
    });
    let now = 0;
    vi.spyOn(Date, "now").mockImplementation(() => {
      if (++now === freedAt) setLock(handle, 0);
      return now;
    });
    setLock(handle, 1);
    vi.stubGlobal("performance", undefined);
    const pushed = producer.push(1);
    vi.unstubAllGlobals();
    expect([pushed, producer.timedOut(), wait.mock.calls.length]).toEqual([isPushed, !isPushed, 1]);
  });
});

test.each([
  [({ producer }) => producer.push("1"), "push: value must be a number"],
  [({ producer }) => producer.write(floats(1), 2), "write: offset must be a whole number from 0 to 1"],
  [({ producer }) => producer.offer([1]), "offer: the array must be of type Float32Array"],
  [({ consumer }) => consumer.read(new Int16Array(1)), "read: the array must be of type Float32Array"],
  [({ consumer }) => consumer.skip(-1), "skip: count must be a whole number"],
  [({ consumer }) => consumer.popChannel(1), "popChannel: channel must be a whole number from 0 to 0, got 1."],
  [
    () => createRing({ capacity: 7, channels: 2 }),
    "capacity must be whole frames of 2 channels, got 7. It counts elements: try 8.",
  ],
  [() => createRing({ capacity: 8, sampleRate: 8, seconds: 1 }), "capacity must be left out where seconds is given"],
  [() => createRing({ seconds: 1 }), "createRing: sampleRate must be a number above 0, got undefined."],
  [() => createRing({ sampleRate: 8000, seconds: 0 }), "createRing: seconds must be a number above 0, got 0."],
  [
    () => createRing({ sampleRate: 48_000, seconds: 1e6 }),
    "sampleRate × seconds × channels must be a whole number from 1",
  ],
  [
    () => createRing({ capacity: 1, timeoutMs: Number.NaN }),
    "createRing: timeoutMs must be a number from 0 up, got NaN.",
  ],
  [() => attachProducer(createSlices({ capacity: 8 })), "the handle's ring must be locked"],
])("a bad call throws, frees the lock and leaves the ring as it was: %#", (call, message) => {
  const ring = open({ capacity: 4, timeoutMs: 0 });
  ring.producer.push(7);
  expect(() => call(ring)).toThrow(message);
  expect([ring.consumer.pop(), ring.consumer.pop(), ring.consumer.timedOut()]).toEqual([7, undefined, false]);
});
