import { describe, expect, test, vi } from "vitest";
import { ARRAY_TYPES, isBigElement, NUMERIC_ELEMENTS } from "../../spec/elements.js";
import { Random } from "../../spec/random.js";
import { Storage, storageBytes } from "../shared.js";

const GUARD = 16;

/** Storage with guard bytes before it, and the bytes of its whole buffer. */
function openStorage(element, length) {
  const buffer = new SharedArrayBuffer(GUARD + storageBytes(element, length) + GUARD);
  return { storage: new Storage(element, { buffer }, GUARD, length), bytes: new Uint8Array(buffer) };
}

/** A view, `skew` elements into its buffer, of values that are never 0. */
function noise(element, length, skew, random) {
  const array = new ARRAY_TYPES[element](length + skew).subarray(skew);
  for (let index = 0; index < length; index++) {
    const value = random.between(1, 127);
    array[index] = isBigElement(element) ? BigInt(value) : value;
  }
  return array;
}

const bytesOf = (array) => Buffer.from(array.buffer.slice(0));

/** Copies in and out again, and compares every byte of the ring and of the target with a plain loop's result. */
function expectExactCopies(element, { storage, bytes }, slot, source, offset, count, random) {
  const expected = new ARRAY_TYPES[element](bytes.slice().buffer, GUARD, storage.length);
  for (let index = 0; index < count; index++) expected[(slot + index) % storage.length] = source[offset + index];
  storage.copyIn(slot, source, offset, count);
  expect(bytesOf(bytes).equals(bytesOf(expected)), `in: ${[slot, source.length, offset, count]}`).toBe(true);

  const at = random.between(0, 9);
  const target = noise(element, at + count + 3, random.between(0, 7), random);
  const wanted = new ARRAY_TYPES[element](target.buffer.slice(0), target.byteOffset);
  wanted.set(source.subarray(offset, offset + count), at);
  storage.copyOut(slot, target, at, count);
  expect(bytesOf(target).equals(bytesOf(wanted)), `out: ${[slot, at, count]}`).toBe(true);
}

describe.each(NUMERIC_ELEMENTS)("storage of %s", (element) => {
  test.each([1, 7, 63, 64, 1000, 20_001])("of length %i copies the named elements and no others", (length) => {
    const random = new Random(length);
    const opened = openStorage(element, length);
    const reused = noise(element, 2 * length, random.between(0, 7), random);
    for (let round = 0; round < 48; round++) {
      const count = random.between(0, Math.min(length, [70, 700, length][round % 3]));
      const slot = random.between(0, length - 1);
      const spare = random.pick([0, 0, 5, 5 * count]);
      const source = round % 2 ? reused : noise(element, count + spare, random.between(0, 7), random);
      expectExactCopies(element, opened, slot, source, random.between(0, source.length - count), count, random);
    }
  });
});

test.each([140_000, 600_000, 8_400_000])(
  "storage of %i bytes, too long for some sizes of view, copies as well",
  (length) => {
    const random = new Random(length);
    const opened = openStorage("uint8", length);
    for (const count of [200, 700, 5000, 20_000]) {
      const slot = count === 5000 ? length - 2345 : random.between(0, length - 1);
      expectExactCopies("uint8", opened, slot, noise("uint8", count, 1, random), 0, count, random);
    }
  },
);

test.each(["float32", "float64"])("NaN and −0 survive every route in %s", (element) => {
  const { storage } = openStorage(element, 4096);
  for (const count of [2, 64, 300, 1000]) {
    for (const slot of [0, 1, 4090]) {
      const source = ARRAY_TYPES[element].from({ length: count }, (_, index) => (index % 2 ? NaN : -0));
      const target = new ARRAY_TYPES[element](count);
      storage.copyIn(slot, source, 0, count);
      storage.copyOut(slot, target, 0, count);
      expect([...target]).toEqual([...source]);
    }
  }
});

test("after its first read, storage makes no view, even for arrays and sizes that are new to it", () => {
  const { storage } = openStorage("float32", 8192);
  const small = new Float32Array(1);
  storage.copyOut(0, small, 0, 1);
  const subarray = vi.spyOn(Object.getPrototypeOf(Float32Array.prototype), "subarray");
  const long = new Float32Array(20_000);
  for (let count = 1; count < 8192; count += 97) {
    storage.copyIn(count, long, count, count);
    storage.copyOut(count, long, 1, count);
  }
  const views = subarray.mock.calls.length;
  subarray.mockRestore();
  expect(views).toBe(0);
});

test("touchFree writes once to each cache line of the free slots, and to no other slot", () => {
  const { storage } = openStorage("bigint64", 30);
  storage.array.fill(1n);
  storage.touchFree(20, 24);
  expect([...storage.array.keys()].filter((slot) => storage.array[slot] === 0n)).toEqual([6, 20, 28]);
});
