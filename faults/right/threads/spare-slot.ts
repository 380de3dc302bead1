import type { Consumer, Producer } from "../../../spec/contract.js";

/** How one style of ring keeps its two indices and its slots. */
export interface Storage<Chunk> {
  readonly slots: number;
  load(side: "write" | "read"): number;
  store(side: "write" | "read", index: number): void;
  /** Copies elements `from` up to `to` of a chunk to slots that do not pass the end, or from them. */
  copyIn(slot: number, source: Chunk, from: number, to: number): void;
  copyOut(slot: number, target: Chunk, from: number, to: number): void;
}

function queuedIn(storage: Storage<never>): number {
  return (storage.load("write") - storage.load("read") + storage.slots) % storage.slots;
}

function move<Chunk>(storage: Storage<Chunk>, side: "write" | "read", chunk: Chunk, count: number): number {
  if (count === 0) return 0;
  const slot = storage.load(side);
  const first = Math.min(count, storage.slots - slot);
  const copy = side === "write" ? "copyIn" : "copyOut";
  storage[copy](slot, chunk, 0, first);
  if (first < count) storage[copy](0, chunk, first, count);
  storage.store(side, (slot + count) % storage.slots);
  return count;
}

/** The producer of a ring with a spare slot, over any storage. */
export function producerOver<Chunk extends { length: number }>(
  storage: Storage<Chunk>,
): Required<Pick<Producer<never, Chunk>, "write" | "available">> {
  const available = (): number => storage.slots - 1 - queuedIn(storage);
  return { available, write: (source) => move(storage, "write", source, Math.min(source.length, available())) };
}

export function consumerOver<Chunk extends { length: number }>(
  storage: Storage<Chunk>,
): Required<Pick<Consumer<never, Chunk>, "read" | "available">> {
  const available = (): number => queuedIn(storage);
  return { available, read: (target) => move(storage, "read", target, Math.min(target.length, available())) };
}

/** Two indices in the first two words of a view. */
export function indicesIn(words: Int32Array | Uint32Array): Pick<Storage<never>, "load" | "store"> {
  return {
    load: (side) => Atomics.load(words, side === "write" ? 0 : 1),
    store: (side, index) => void Atomics.store(words, side === "write" ? 0 : 1, index),
  };
}

/** The plainest storage: two indices, and then float32 slots. */
export function floatsIn(buffer: ArrayBufferLike, slots = (buffer.byteLength - 8) / 4): Storage<Float32Array> {
  const data = new Float32Array(buffer, 8, slots);
  return {
    slots,
    ...indicesIn(new Int32Array(buffer, 0, 2)),
    copyIn: (slot, source, from, to) => data.set(source.subarray(from, to), slot),
    copyOut: (slot, target, from, to) => target.set(data.subarray(slot, slot + to - from), from),
  };
}

export function bufferForFloats({ capacity }: { capacity: number }): SharedArrayBuffer {
  return new SharedArrayBuffer(8 + 4 * (capacity + 1));
}
