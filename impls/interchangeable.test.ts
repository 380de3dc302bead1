import { runInNewContext } from "node:vm";
import { afterEach, describe, expect, test, vi } from "vitest";
import { ARRAY_TYPES, isBigElement, NUMERIC_ELEMENTS } from "../spec/elements.js";
import { ListQueue } from "../testing/list-queue.js";
import { Random } from "../spec/random.js";
import * as counted from "./counted.js";
import * as frames from "./frames.js";
import * as freeRunning from "./free-running.js";
import * as slices from "./slices.js";
import * as spareSlot from "./spare-slot.js";

const RINGS = { counted, "spare-slot": spareSlot, "free-running": freeRunning, frames, slices };
const floats = (...values) => Float32Array.from(values);
const contents = (consumer) => Array.from({ length: consumer.available() }, (_, index) => consumer.at(index));

afterEach(() => {
  vi.unstubAllGlobals();
});

describe.each(Object.entries(RINGS))("%s", (name, ring) => {
  const attach = (handle) => ({ handle, producer: ring.attachProducer(handle), consumer: ring.attachConsumer(handle) });
  const open = (options) => attach(structuredClone(ring.createRing({ capacity: 4, ...options })));

  /** Holds 1, 2, 3, across the end of storage. */
  function openWrapped(options) {
    const opened = open(options);
    opened.producer.write(floats(0, 0, 0));
    opened.consumer.skip(3);
    opened.producer.write(floats(1, 2, 3));
    return opened;
  }

  test("holds what was asked for, or the next power of two", () => {
    const rounds = name === "counted" || name === "free-running";
    const held = [1, 2, 3, 5, 48_000].map((capacity) => open({ capacity }).producer.capacity);
    expect(held).toEqual(rounds ? [1, 2, 4, 8, 65_536] : [1, 2, 3, 5, 48_000]);
  });

  test.each(NUMERIC_ELEMENTS)("carries %s", (element) => {
    const { producer, consumer } = open({ element });
    const values = isBigElement(element) ? [0n, 2n ** 62n + 1n, 3n] : [0, 127, 3];
    producer.push(values[0]);
    producer.write(ARRAY_TYPES[element].from(values), 1);
    const target = new ARRAY_TYPES[element](2);
    expect([consumer.pop(), consumer.read(target), ...target]).toEqual([values[0], 2, values[1], values[2]]);
  });

  test.each([
    { capacity: 1 },
    { capacity: 5, shared: false },
    { capacity: 8, flush: true, wait: true, close: true },
    { capacity: 3, flush: true, shared: false },
  ])("follows the model through random calls and new sides, with %o", (options) => {
    const random = new Random(options.capacity);
    const handle = ring.createRing(options);
    let { producer, consumer } = attach(handle);
    const model = new ListQueue(handle.capacity);
    let next = 0;
    const fresh = (count) => Array.from({ length: count }, () => ++next);
    const calls = [
      () => expect(producer.push(++next)).toBe(model.write([next]) === 1),
      () => expect(consumer.pop()).toBe(model.read(1)[0]),
      () => expect(consumer.peek()).toBe(model.at(0)),
      (count) => expect(consumer.at(count - 1)).toBe(model.at(count - 1)),
      (count) => expect(consumer.skip(count)).toBe(model.skip(count)),
      (count) => {
        const values = fresh(count);
        expect(producer.write(floats(-1, ...values, -1), 1, count)).toBe(model.write(values));
      },
      (count) => {
        const target = new Float32Array(count + 2);
        const given = model.read(count);
        expect(consumer.read(target, 1, count)).toBe(given.length);
        expect([...target]).toEqual([0, ...given, ...new Array(count + 1 - given.length).fill(0)]);
      },
      (count) => {
        const values = fresh(count);
        const fill = (slice, done) => slice.map((_, index) => (slice[index] = values[done + index])).length;
        expect(producer.writeSlices(fill, count)).toBe(model.write(values));
      },
      (count) => {
        const seen = [];
        consumer.readSlices((slice, done) => seen.push(...slice) - done, count);
        expect(seen).toEqual(model.read(count));
      },
      () => {
        const state = [model.size() === 0, model.room() === 0];
        expect([consumer.isEmpty(), consumer.isFull(), consumer.available()]).toEqual([...state, model.size()]);
        expect([producer.isEmpty(), producer.isFull(), producer.available()]).toEqual([...state, model.room()]);
      },
      (count) => {
        if (count === 0 && producer.flush) producer.flush();
        else if (count === 1) consumer.clear();
        else if (count === 2) consumer.reset();
        else return;
        consumer.touch();
        model.clear();
      },
      () => producer.touch(),
      () => (producer = ring.attachProducer(handle)),
      () => (consumer = ring.attachConsumer(handle)),
    ];
    for (let step = 0; step < 3000; step++) random.pick(calls)(random.between(0, handle.capacity + 1));
  });

  test("a slice callback may stop early, and is then not called again", () => {
    const { consumer } = openWrapped();
    const drain = vi.fn(() => 0);
    expect(consumer.readSlices(drain)).toBe(0);
    expect(drain).toHaveBeenCalledOnce();
    expect(consumer.readSlices((slice, done) => (done === 0 ? slice.length : 0))).toBeLessThan(3);
    expect(contents(consumer).at(-1)).toBe(3);
  });

  test("a slice callback may look at the ring", () => {
    const { consumer } = openWrapped();
    expect(consumer.readSlices(() => (consumer.available() === 3 && consumer.at(2) === 3 ? 1 : 0), 1)).toBe(1);
  });

  test("takes arrays from another realm", () => {
    expect(open().producer.write(runInNewContext("new Float32Array(2)"))).toBe(2);
  });

  test("at gives undefined for what is no index", () => {
    const { consumer } = openWrapped();
    expect([-1, 0.5, NaN, Infinity, "0"].map((index) => consumer.at(index))).toEqual(new Array(5).fill(undefined));
  });

  const fail = () => {
    throw new Error("from the callback");
  };
  test.each([
    ["write: the array must be of type Float32Array, got Int16Array.", (p) => p.write(new Int16Array(1))],
    ["write: the array must be of type Float32Array, got Array.", (p) => p.write([1])],
    ["read: the array must be of type Float32Array, got undefined.", (_, c) => c.read()],
    ["write: offset must be a whole number from 0 to 1, got 2.", (p) => p.write(floats(9), 2)],
    ["write: count must be a whole number from 0 to 1, got 2.", (p) => p.write(floats(9, 9), 1, 2)],
    ["read: offset must be a whole number from 0 to 1, got -1.", (_, c) => c.read(floats(9), -1)],
    ["read: count must be a whole number from 0 to 1, got NaN.", (_, c) => c.read(floats(9), 0, NaN)],
    ['push: value must be a number, got "9".', (p) => p.push("9")],
    ["push: value must be a number, got 9n.", (p) => p.push(9n)],
    ["skip: count must be a whole number from 0 to Infinity, got -1.", (_, c) => c.skip(-1)],
    ["writeSlices: the callback must be a function, got 1.", (p) => p.writeSlices(1)],
    ["writeSlices: max must be", (p) => p.writeSlices(fail, 0.5)],
    ["writeSlices: the callback's result must be a whole number from 0 to 1, got 2.", (p) => p.writeSlices(() => 2)],
    ["readSlices: the callback's result must be", (_, c) => c.readSlices(() => {})],
    ["from the callback", (p) => p.writeSlices(fail)],
    ["from the callback", (_, c) => c.readSlices((slice, done) => (done === 0 ? slice.length : fail()))],
    ["The callback must not move data", (_, c) => c.readSlices(() => c.pop())],
    ["The callback must not move data", (p) => p.writeSlices(() => p.push(9))],
  ])("throws, and stays as it was: %s", (message, call) => {
    const { producer, consumer } = openWrapped();
    expect(() => call(producer, consumer)).toThrow(message);
    producer.push(4);
    expect(contents(consumer)).toEqual([1, 2, 3, 4]);
  });

  test("a ring of bigints refuses a number", () => {
    expect(() => open({ element: "bigint64" }).producer.push(1)).toThrow("push: value must be a bigint, got 1.");
  });

  test.each([
    [
      { capacity: 4410.5 },
      "capacity must be a whole number from 1 to 1073741824, got 4410.5. Round it up with Math.ceil.",
    ],
    [{ capacity: 0 }, "capacity must be a whole number from 1 to 1073741824, got 0."],
    [{ capacity: 2 ** 30 + 1 }, "got 1073741825."],
    [{ capacity: "8" }, 'got "8".'],
    [8, "the options must be like { capacity: 1024 }, got 8."],
    [{ capacity: 1, element: "toString" }, "element must be one of float32, float64, int8"],
    [{ capacity: 1, channels: 0 }, "channels must be a whole number from 1 to"],
    [{ capacity: 1, shared: "no" }, "shared must be true or false"],
    [{ capacity: 1, flush: 1 }, "flush must be true or false"],
  ])("createRing refuses %o", (options, message) => {
    expect(() => ring.createRing(options)).toThrow(message);
  });

  test.each([
    [() => undefined, "handle must be a ring's, got undefined."],
    [(handle) => ({ ...handle, ring: "other" }), `the handle's ring must be ${name}, got "other".`],
    [(handle) => ({ ...handle, version: 2 }), "the handle's layout version must be 1, got 2."],
    [(handle) => JSON.parse(JSON.stringify(handle)), "the handle's buffer must be SharedArrayBuffer"],
    [(handle) => ({ ...handle, capacity: 4096 }), "the handle's size in bytes must be"],
  ])("refuses a wrong handle (%#)", (spoil, message) => {
    const handle = spoil(ring.createRing({ capacity: 4 }));
    for (const call of ["attachProducer", "attachConsumer", "copyRing", "resizeRing"]) {
      expect(() => ring[call](handle, {})).toThrow(`${call}: ${message}`);
    }
  });

  test("without SharedArrayBuffer, names the two headers; with shared: false, needs neither it nor Atomics", () => {
    vi.stubGlobal("SharedArrayBuffer", undefined);
    vi.stubGlobal("Atomics", undefined);
    expect(() => open()).toThrow(/Cross-Origin-Opener-Policy: same-origin.*Cross-Origin-Embedder-Policy: require-corp/);
    const { handle } = openWrapped({ shared: false, flush: true, wait: true, close: true });
    expect(contents(ring.attachConsumer(ring.copyRing(handle)))).toEqual([1, 2, 3]);
  });

  test("a copy has the contents, and goes its own way", () => {
    const original = openWrapped();
    const copy = attach(ring.copyRing(original.handle));
    original.consumer.pop();
    copy.producer.push(4);
    expect(contents(original.consumer)).toEqual([2, 3]);
    expect(contents(copy.consumer)).toEqual([1, 2, 3, 4]);
  });

  test("a copy leaves out what was flushed, is open, and can be flushed", () => {
    const original = openWrapped({ flush: true, close: true });
    original.producer.flush();
    original.producer.push(4);
    original.producer.close();
    const copy = attach(ring.copyRing(original.handle));
    expect([contents(copy.consumer), copy.consumer.peerClosed()]).toEqual([[4], false]);
    copy.producer.flush();
    expect([contents(copy.consumer), contents(original.consumer)]).toEqual([[], [4]]);
  });

  test("a resize keeps the order, and refuses to lose anything", () => {
    const { handle, consumer } = openWrapped();
    const grown = attach(ring.resizeRing(handle, { capacity: 8 }));
    expect([grown.producer.available(), contents(grown.consumer)]).toEqual([5, [1, 2, 3]]);
    expect(() => ring.resizeRing(handle, { capacity: 2 })).toThrow("capacity must be at least the 3 queued, got 2.");
    consumer.pop();
    expect(contents(ring.attachConsumer(ring.resizeRing(handle, { capacity: 2 })))).toEqual([2, 3]);
  });

  test("its adapter offers flush, waits and close only in the signals variant", async () => {
    const { default: adapter } = await import(`./adapters/${name}.adapter.ts`);
    const offered = ({ createRing }) => {
      const producer = adapter.attachProducer(createRing({ capacity: 4, element: "int16", channels: 1 }));
      expect(producer.write(new Int16Array(9))).toBe(4);
      return ["flush", "waitFor", "waitForAsync", "close", "peerClosed"].filter((call) => call in producer);
    };
    expect([offered(adapter).length, offered(adapter.variants.signals).length]).toEqual([0, 5]);
  });
});

describe("free-running", () => {
  test.each([-3, 2 ** 31 - 2, 2 ** 32 - 2, 2 ** 53 - 1])("carries on from counters at %d", (start) => {
    const handle = freeRunning.createRing({ capacity: 4, start });
    expect(new Int32Array(handle.buffer)[0]).toBe(start | 0);
    const [producer, consumer] = [freeRunning.attachProducer(handle), freeRunning.attachConsumer(handle)];
    for (let lap = 0; lap < 3; lap++) {
      expect(producer.write(floats(lap, 1, 2, 3, 4))).toBe(4);
      expect(contents(consumer)).toEqual([lap, 1, 2, 3]);
      consumer.clear();
    }
  });

  test("refuses a start that is not whole", () => {
    expect(() => freeRunning.createRing({ capacity: 4, start: 0.5 })).toThrow("start must be a whole number");
  });
});
