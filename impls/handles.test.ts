import { readFileSync } from "node:fs";
import { inflateRawSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { referenceRingNames } from "../cli/rings.js";

const load = async (name) => ({
  ring: await import(`../impls/${name}.ts`),
  layout: (await import(`./adapters/${name}.adapter.ts`)).default.layout,
});

function write(producer, layout, values) {
  if (layout === "messages") producer.push(Uint8Array.from(values));
  else producer.write(layout === "planar" ? [Float32Array.from(values)] : Float32Array.from(values));
}

function readThree(consumer, layout) {
  if (layout === "messages") return [...consumer.pop()];
  const target = new Float32Array(3);
  return [...target.subarray(0, consumer.read(layout === "planar" ? [target] : target))];
}

/** Handles that 0.1.0 made, with their bytes deflated. Each ring holds 1, 2, 3 across the end of its storage. */
const RELEASED = JSON.parse(readFileSync("impls/fixtures/handles-0.1.0.json", "utf8"));

test.each(Object.keys(RELEASED))("a handle of %s from 0.1.0 attaches, with its contents", async (name) => {
  const { ring, layout } = await load(name);
  const bytes = inflateRawSync(Buffer.from(RELEASED[name].buffer, "base64"));
  const buffer = new (RELEASED[name].shared ? SharedArrayBuffer : ArrayBuffer)(bytes.length);
  new Uint8Array(buffer).set(bytes);
  const handle = { ...RELEASED[name], buffer };
  const consumer = ring.attachConsumer(handle);
  expect([readThree(consumer, layout), consumer.peerClosed?.()]).toEqual([[1, 2, 3], handle.close]);
  expect(() => ring.attachProducer({ ...handle, version: 0 })).toThrow("layout version must be 1, got 0.");
});

describe.each(referenceRingNames().filter((name) => name !== "delay-line"))("%s in the caller's memory", (name) => {
  const SIZE = { capacity: 40 };
  const JUNK = 0xab;

  test("uses bytesNeeded bytes from byteOffset on, whatever they held, and no others", async () => {
    const { ring, layout } = await load(name);
    const bytes = ring.bytesNeeded(SIZE);
    expect([bytes, bytes % 128]).toEqual([ring.createRing(SIZE).buffer.byteLength, 0]);
    const memory = new SharedArrayBuffer(24 + bytes + 8);
    const all = new Uint8Array(memory).fill(JUNK);
    const handle = structuredClone(ring.createRing({ ...SIZE, memory, byteOffset: 24 }));
    const [producer, consumer] = [ring.attachProducer(handle), ring.attachConsumer(handle)];
    producer.touch?.();
    for (let first = 0; first < 200; first += 3) {
      write(producer, layout, [first, first + 1, first + 2]);
      expect(readThree(consumer, layout)).toEqual([first, first + 1, first + 2]);
    }
    expect([...all.subarray(0, 24), ...all.subarray(-8)]).toEqual(new Array(32).fill(JUNK));
  });

  test("goes on working after a WebAssembly.Memory has grown", async () => {
    const { ring, layout } = await load(name);
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 2, shared: true });
    const handle = ring.createRing({ ...SIZE, memory });
    const producer = ring.attachProducer(handle);
    memory.grow(1);
    write(producer, layout, [1, 2, 3]);
    expect(readThree(ring.attachConsumer({ ...handle, buffer: memory.buffer }), layout)).toEqual([1, 2, 3]);
  });

  const memory = new SharedArrayBuffer(8192);
  test.each([
    [{ memory: new ArrayBuffer(8192) }, "memory must be a SharedArrayBuffer or a WebAssembly.Memory with shared: true"],
    [{ memory: new WebAssembly.Memory({ initial: 1 }) }, "with shared: true, got WebAssembly.Memory."],
    [{ memory: new Uint8Array(memory) }, "got Uint8Array."],
    [{ byteOffset: 8 }, "memory must be"],
    [{ memory, byteOffset: 4 }, "byteOffset must be a multiple of 8, got 4."],
    [{ memory, byteOffset: -8 }, "byteOffset must be a whole number"],
    [
      { memory, byteOffset: 8000 },
      /size must be at least \d+, got 8192. The ring takes \d+ bytes from byteOffset 8000/,
    ],
    [{ memory, shared: false }, "shared must be true where memory is given"],
    [{ memory, capacity: 0.5 }, "capacity must be"],
  ])("a bad option throws, and leaves the memory as it was (%#)", async (options, message) => {
    const { ring } = await load(name);
    const all = new Uint8Array(memory).fill(JUNK);
    expect(() => ring.createRing({ ...SIZE, ...options })).toThrow(message);
    expect(all.every((byte) => byte === JUNK)).toBe(true);
  });

  test("a handle that does not fit its memory is refused, and so are bad options to bytesNeeded", async () => {
    const { ring } = await load(name);
    const handle = ring.createRing({ ...SIZE, memory });
    expect(() => ring.attachConsumer({ ...handle, byteOffset: 8000 })).toThrow("attachConsumer: the memory's size");
    expect(() => ring.bytesNeeded({ capacity: 0 })).toThrow("bytesNeeded: capacity must be");
  });
});

test("a copy of a placed ring has memory of its own", async () => {
  const { ring } = await load("slices");
  const handle = ring.createRing({ capacity: 4, memory: new SharedArrayBuffer(1024), byteOffset: 128 });
  write(ring.attachProducer(handle), "stream", [1, 2, 3]);
  const copy = ring.resizeRing(handle, { capacity: 8 });
  expect([copy.byteOffset, copy.buffer === handle.buffer]).toEqual([undefined, false]);
  for (const each of [copy, handle]) expect(readThree(ring.attachConsumer(each))).toEqual([1, 2, 3]);
});
