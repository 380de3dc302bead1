import nodeBuffer from "node:buffer";
import timers from "node:timers";
import timerPromises from "node:timers/promises";
import { types } from "node:util";
import { runInNewContext } from "node:vm";
import workerThreads from "node:worker_threads";
import { describe, expect, test } from "vitest";
import { Scheduler } from "../engine/scheduler.js";
import { initialState, stateAfter } from "../engine/state.js";
import { supervise } from "../engine/task.js";
import { StepTree } from "../engine/step-tree.js";
import { instrumented } from "./instrument.js";

function sixteenBytes() {
  const shared = new SharedArrayBuffer(16);
  new Uint8Array(shared).set(Array.from({ length: 16 }, (_, index) => 65 + index));
  return shared;
}

/** Runs `body` as the one call of one thread, and gives how it ended, what it accessed, and the bytes that it left. */
function watch(body, handle = sixteenBytes()) {
  return instrumented(() =>
    supervise(function* () {
      const threads = new StepTree({ threads: 1, handle, load: (_, receive) => () => body(receive()) });
      const scheduler = new Scheduler(threads);
      const accesses = [];
      let state = initialState({ phases: [[[{ key: "run" }]]], prologue: 0 });
      while (!state.step?.ending) {
        const { moves, spins } = yield* scheduler.options(state);
        state = stateAfter(state, moves[0] ?? spins[0]);
        accesses.push(...state.step.accesses.filter(({ start }) => start >= 0));
      }
      const seen = accesses.map(({ mode, start, end }) => `${mode} ${start}-${end}`).join(", ");
      return { ...state.step.ending, seen, bytes: [...scheduler.memoryAt(state).blocks[0].bytes] };
    }),
  );
}

const bytes = (shared) => new Uint8Array(shared);
const words = (shared) => new Int32Array(shared);

const ROUTES = {
  "an element": [(shared) => (new Int16Array(shared, 4)[1] += 1), "read 6-8, write 6-8"],
  "globalThis and view.constructor": [
    (shared) => new new globalThis.Uint16Array(shared).constructor(shared, 8)[0],
    "read 8-10",
  ],
  "a private array's constructor": [(shared) => new new Uint8Array(1).constructor(shared)[3], "read 3-4"],
  "a view of a view's buffer": [(shared) => new Uint32Array(bytes(shared).subarray(4).buffer)[0], "read 0-4"],
  "subarray from the end": [(shared) => bytes(shared).subarray(2, -2).subarray(-2)[0], "read 12-13"],
  "set from a private array": [(shared) => bytes(shared).set([1, 2], 3), "write 3-5"],
  "set into a private array": [(shared) => new Uint8Array(8).set(bytes(shared).subarray(2, 6), 1), "read 2-6"],
  "set between overlapping views": [
    (shared) => bytes(shared).set(bytes(shared).subarray(0, 4), 2),
    "read 0-4, write 2-6",
  ],
  "set at NaN": [(shared) => bytes(shared).set([1, 2], Number.NaN), "write 0-2"],
  "set at a fraction": [(shared) => bytes(shared).set([1, 2], 1.5), "write 1-3"],
  "a DataView at a string": [(shared) => new DataView(shared).setUint16("4", 1), "write 4-6"],
  "a DataView at NaN": [(shared) => new DataView(shared).getUint16(Number.NaN), "read 0-2"],
  "set by the prototype": [(shared) => Uint8Array.prototype.set.call(bytes(shared), [9]), "write 0-1"],
  slice: [(shared) => Array.from(words(shared).slice(-2, 3)), "read 8-12"],
  fill: [(shared) => words(shared).fill(7, 1, -1).length, "write 4-12"],
  copyWithin: [(shared) => bytes(shared).copyWithin(13, 2).length, "read 2-5, write 13-16"],
  "Array.from": [(shared) => Array.from(bytes(shared).subarray(1, 3)), "read 1-3"],
  "a copying constructor": [(shared) => [...new Float64Array(bytes(shared).subarray(1, 3))], "read 1-3"],
  "iteration that stops early": [(shared) => (([first, second]) => first + second)(bytes(shared)), "read 0-2"],
  "indexOf and at": [(shared) => [bytes(shared).indexOf(67), bytes(shared).at(-1)], "read 0-3, read 15-16"],
  map: [(shared) => Array.from(words(shared).map((word) => word & 1)), "read 0-16"],
  reverse: [(shared) => bytes(shared).subarray(0, 4).reverse().length, "read 0-4, write 0-4"],
  "property descriptors": [
    (shared) =>
      Object.defineProperty(bytes(shared), 5, { value: Object.getOwnPropertyDescriptor(bytes(shared), 1).value })
        .length,
    "read 1-2, write 5-6",
  ],
  "a property of the ring's own": [(shared) => Object.assign(bytes(shared), { cursor: 3 }).cursor, ""],
  DataView: [
    (shared) => new DataView(shared, 2).setUint16(1, new DataView(shared).getFloat64(8)),
    "read 8-16, write 3-5",
  ],
  "the buffer's slice": [(shared) => [...bytes(shared.slice(3, 5))], "read 3-5"],
  structuredClone: [
    (shared) => structuredClone({ view: bytes(shared), list: [new Set([shared])], when: new Date(5) }).view[2],
    "read 2-3",
  ],
  "Buffer's numbers": [
    (shared) => nodeBuffer.Buffer.from(shared, 4).writeUInt16BE(Buffer.from(shared).readInt8(0), 2),
    "read 0-1, read 6-8, write 6-8",
  ],
  "Buffer.copy in": [(shared) => Buffer.from("abc").copy(bytes(shared), 14), "write 14-16"],
  "Buffer.copy out": [(shared) => Buffer.from(shared).copy(Buffer.alloc(3), 1, 5), "read 5-7"],
  "Buffer's text": [
    (shared) => Buffer.from(shared).write(Buffer.from(shared).slice(1).toString("latin1", 0, 2), 9),
    "read 1-3, write 9-11",
  ],
  "Buffer.fill": [(shared) => Buffer.from(shared).subarray(8).fill("z", 2).length, "write 10-16"],
  "Buffer.concat and from": [
    (shared) => `${Buffer.concat([Buffer.from(shared, 0, 2), Buffer.from(bytes(shared).subarray(6, 8))])}`,
    "read 0-2, read 6-8",
  ],
  "Buffer's comparisons": [
    (shared) => [
      Buffer.from(shared, 0, 2).equals(Buffer.from("AB")),
      Buffer.from(shared).compare(Buffer.from("E"), 0, 1, 4, 5),
      Buffer.compare(Buffer.from(shared, 8, 1), Buffer.from("A")),
    ],
    "read 0-2, read 4-5, read 8-9",
  ],
  "Buffer.indexOf": [
    (shared) => [Buffer.from(shared).indexOf("EF", 2), Buffer.from(shared).includes(0, 14)],
    "read 2-6, read 14-16",
  ],
  "Buffer.swap16": [(shared) => Buffer.from(shared, 0, 4).swap16().length, "read 0-4, write 0-4"],
  "the text codecs": [
    (shared) =>
      new TextEncoder().encodeInto(new TextDecoder().decode(bytes(shared).subarray(0, 3)), bytes(shared).subarray(8))
        .written,
    "read 0-3, write 8-11",
  ],
  "questions about types": [
    (shared) => [
      [
        ArrayBuffer.isView(bytes(shared)),
        bytes(shared) instanceof Uint8Array,
        Object.prototype.toString.call(words(shared)),
      ],
      [
        shared instanceof SharedArrayBuffer,
        shared.constructor === SharedArrayBuffer,
        `${shared}`,
        shared.growable,
        shared.maxByteLength,
      ],
      [
        types.isSharedArrayBuffer(shared),
        types.isInt32Array(words(shared)),
        Buffer.isBuffer(Buffer.from(shared)),
        Buffer.byteLength(words(shared)),
      ],
      [
        words(shared).constructor === Int32Array,
        Int32Array.name,
        words(shared).BYTES_PER_ELEMENT,
        new DataView(shared, 3).byteLength,
      ],
    ],
    "",
  ],
  "each Atomics call": [
    (shared) =>
      ["store", "add", "sub", "and", "or", "xor", "exchange", "load"].map((name) => Atomics[name](bytes(shared), 1, 3)),
    `store 1-2, ${"update 1-2, ".repeat(6)}load 1-2`,
  ],
  "compareExchange, which only loads if it fails": [
    (shared) => [0, 65 + 256].map((expected) => Atomics.compareExchange(bytes(shared), 0, expected, 1)),
    "load 0-1, update 0-1",
  ],
  "64-bit Atomics": [
    (shared) => Atomics.compareExchange(new BigInt64Array(shared), 1, Atomics.load(new BigUint64Array(shared), 1), -1n),
    "load 8-16, update 8-16",
  ],
  "waits that end at once": [
    (shared) => [
      Atomics.wait(words(shared), 0, 0),
      Atomics.waitAsync(words(shared), 0, 0x44434241, 0),
      Atomics.notify(words(shared), 0, Number.NaN),
      Atomics.wait(words(new SharedArrayBuffer(4)), 0, 1),
      Atomics.waitAsync(words(new SharedArrayBuffer(4)), 0, 1),
      Atomics.waitAsync(words(new SharedArrayBuffer(4)), 0, 0, 0),
      Atomics.notify(words(new SharedArrayBuffer(4)), 0),
    ],
    "load 0-4, load 0-4",
  ],
};

describe("each route to shared memory is seen, and gives what it gives unwatched", () => {
  test.each(Object.entries(ROUTES))("%s", async (_, [body, seen]) => {
    const real = sixteenBytes();
    const value = body(real);
    expect(await watch(body)).toMatchObject({ kind: "returned", value, seen, bytes: [...bytes(real)] });
  });
});

test.each([[16], [-1], [0.5], [Number.NaN]])("element %d is outside a view of 16", async (index) => {
  expect((await watch((shared) => bytes(shared)[index])).kind).toBe("outside");
  expect((await watch((shared) => (bytes(shared)[index] = 1))).kind).toBe("outside");
});

test("a plain loop on a flag is endless", async () => {
  const spin = (shared) => {
    const flag = bytes(shared);
    while (flag[0]);
  };
  expect((await watch(spin)).kind).toBe("spins");
});

test("a memory and its buffer in one handle are the same bytes", async () => {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: 2, shared: true });
  const handle = structuredClone({ memory, view: new Uint8Array(memory.buffer), other: new SharedArrayBuffer(0) });
  const body = ({ memory, view }) => ((view[9] = 7), [memory instanceof WebAssembly.Memory, bytes(memory.buffer)[9]]);
  expect((await watch(body, handle)).value).toEqual([true, 7]);
  await expect(watch(({ memory }) => memory.grow(1), handle)).rejects.toThrow("grows its shared memory");
  await expect(
    watch(({ memory }) => WebAssembly.instantiate(new Uint8Array(), { env: { memory } }), handle),
  ).rejects.toThrow("WebAssembly");
});

test("every clock shows the time that sleeps and timers have taken, and no real time passes", async () => {
  const clocks = () => [
    performance.now(),
    Date.now(),
    +new Date(),
    process.uptime() * 1000,
    Number(process.hrtime.bigint()) / 1e6,
  ];
  const nowhere = words(new SharedArrayBuffer(4));
  const { value } = await watch(async () => {
    const [before, precise] = [clocks(), process.hrtime()];
    clearTimeout(setTimeout(() => expect.unreachable(), 1));
    Atomics.wait(nowhere, 0, 0, 1_000_000);
    await Atomics.waitAsync(nowhere, 0, 0, 1_000_000).value;
    await new Promise((resolve) => timers.setTimeout(resolve, 1_000_000).unref().ref());
    await timerPromises.setTimeout(1_000_000);
    await new Promise((resolve) => setImmediate(resolve));
    await timerPromises.setImmediate();
    let ticks = 0;
    await new Promise((resolve) => {
      const timer = setInterval(() => ++ticks === 2 && resolve(clearInterval(timer)), 499);
    });
    const seconds = process.hrtime(precise)[0];
    return [seconds, ...clocks().map((now, index) => (now - before[index] >= 4_001_000 ? "later" : "too early"))];
  });
  expect(value).toEqual([4001, "later", "later", "later", "later", "later"]);
});

test("each thread has an id of its own", async () => {
  expect((await watch(() => workerThreads.threadId)).value).toBe(1);
});

test.each([
  ["chance", () => crypto.getRandomValues(new Uint8Array(1)), "calls crypto.getRandomValues"],
  ["another realm", (shared) => new (runInNewContext("Uint8Array"))(shared), "another realm"],
  ["native code", (shared) => Buffer.from(shared).latin1Slice(), "native code"],
  ["a promise that nothing will settle", () => new Promise(() => {}), "awaits something other"],
  [
    "a count that never ends",
    (shared) => [
      ...(function* () {
        for (;;) yield Atomics.add(words(shared), 0, 1);
      })(),
    ],
    "on and on",
  ],
  [
    "chance, though the ring catches what is thrown",
    () => {
      try {
        Math.random();
      } catch {}
    },
    "calls Math.random",
  ],
])("%s is a blind spot", async (_, body, reason) => {
  await expect(watch(body)).rejects.toThrow(reason);
});

test("a handle without shared memory is a blind spot", async () => {
  await expect(watch(() => {}, { data: new Float32Array(4) })).rejects.toThrow("no shared memory");
});

test("the built-ins are put back, even after an error", async () => {
  const builtIns = () => [
    Float32Array,
    Float32Array.prototype.constructor,
    Uint8Array.prototype.set,
    Atomics.load,
    Date,
    setTimeout,
    Buffer.from,
    performance.now,
  ];
  const before = builtIns();
  const failing = instrumented(async () => {
    expect(builtIns().filter((builtIn, index) => builtIn === before[index])).toEqual([]);
    throw new Error("stop");
  });
  await expect(failing).rejects.toThrow("stop");
  expect(builtIns().filter((builtIn, index) => builtIn !== before[index])).toEqual([]);
});

test("a growable buffer says so, and refuses what the real one does", async () => {
  const growable = () => new SharedArrayBuffer(16, { maxByteLength: 32 });
  const body = (shared) => [shared.growable, shared.maxByteLength, shared.grow(16)];
  expect((await watch(body, growable())).value).toEqual([true, 32, undefined]);
  expect((await watch((shared) => shared.grow(64), growable())).error).toBeInstanceOf(RangeError);
  expect((await watch((shared) => shared.grow(32))).error).toBeInstanceOf(TypeError);
  expect((await watch((shared) => shared.grow(8), growable())).error).toBeInstanceOf(RangeError);
  expect((await watch((shared) => new Int32Array(shared, 0, 5), growable())).error).toBeInstanceOf(RangeError);
  expect((await watch((shared) => Atomics.load(new Int32Array(shared), 4), growable())).error).toBeInstanceOf(
    RangeError,
  );
  const huge = new SharedArrayBuffer(16, { maxByteLength: 2 ** 24 });
  await expect(watch((shared) => shared.grow(2 ** 24), huge)).rejects.toThrow("further than can be followed");
});

test("views that were made without a length grow with their buffer, as the real ones do", async () => {
  const handle = () => {
    const buffer = new SharedArrayBuffer(16, { maxByteLength: 64 });
    return { buffer, following: new Int32Array(buffer, 4), fixed: new Int32Array(buffer, 4, 3) };
  };
  const body = ({ buffer, following, fixed }) => {
    const views = [following, fixed, following.subarray(1), following.subarray(1, 2), new DataView(buffer, 2)];
    views.push(new Uint8Array(buffer), Buffer.from(buffer), structuredClone(following));
    const lengths = () => [buffer.byteLength, buffer.slice(0).byteLength, ...views.map((view) => view.byteLength)];
    const before = lengths();
    buffer.grow(32);
    following[5] = 7;
    following.copyWithin(0, 5);
    Atomics.add(following, 6, 2);
    return [before, lengths(), [...following]];
  };
  expect((await watch(body, handle())).value).toEqual(body(handle()));
});

test.each([
  ["a BigInt for an Int32Array", (shared) => Atomics.wait(words(shared), 0, 0n, 0)],
  ["a number for a BigInt64Array", (shared) => Atomics.waitAsync(new BigInt64Array(shared), 0, 0, 0)],
  ["a BigInt as a time-out", (shared) => Atomics.wait(words(shared), 0, 0, 1n)],
  ["a BigInt as a count", (shared) => Atomics.notify(words(shared), 0, 1n)],
])("%s is refused, as it really is", async (_, body) => {
  expect(() => body(sixteenBytes())).toThrow(TypeError);
  expect((await watch(body)).error).toBeInstanceOf(TypeError);
});

test.each([
  [2 ** 31 - 1, 2 ** 31 - 1],
  [2 ** 31, 1],
  [Infinity, 1],
])("a timer of %d ms fires after %d", async (delay, elapsed) => {
  expect((await watch(() => new Promise((resolve) => setTimeout(resolve, delay)))).elapsed).toBe(elapsed);
});
