import type { Region } from "../instrument/buffers.js";
import type { Range } from "./ranges.js";

/** A range with its contents. */
export interface Patch extends Range {
  readonly bytes: Uint8Array;
}

interface Block extends Region {
  readonly bytes: Uint8Array;
  /** Outside these offsets every copy of the block is as it was created. The copies share this object. */
  readonly written: { from: number; to: number };
}

/** Keeps the ranges of neighbouring buffers from being joined. */
const GAP = 8;
const Bytes = Uint8Array;
const { set } = Bytes.prototype;

function blockOf(source: Uint8Array, address: number, written: Block["written"], isShared = false): Block {
  // V8 does not count shared buffers when it decides to collect, so copies of a large ring would pile up.
  const real = new (isShared ? SharedArrayBuffer : ArrayBuffer)(source.length) as SharedArrayBuffer;
  const bytes = new Bytes(real);
  set.call(bytes, source);
  return { real, address, bytes, written };
}

/** The contents of a ring's shared buffers, laid out in one address space. */
export class SharedMemory {
  /** What `apply` has overwritten, newest last. */
  #journal = new Bytes(1024);
  #journalLength = 0;

  private constructor(readonly blocks: readonly Block[]) {}

  static copyOf(buffers: readonly SharedArrayBuffer[]): SharedMemory {
    let address = 0;
    return new SharedMemory(
      buffers.map((buffer) => {
        const block = blockOf(new Bytes(buffer), address, { from: Infinity, to: 0 });
        address += buffer.byteLength + GAP;
        return block;
      }),
    );
  }

  /** @param isShared A ring's code is to run on it. */
  clone(isShared = false): SharedMemory {
    return new SharedMemory(
      this.blocks.map(({ bytes, address, written }) => blockOf(bytes, address, written, isShared)),
    );
  }

  /** Takes the contents of a clone. */
  copyFrom(other: SharedMemory): void {
    other.blocks.forEach(({ real, written: { from, to } }, index) => {
      if (from < to) set.call(this.blocks[index].bytes, new Bytes(real, from, to - from), from);
    });
  }

  read({ start, end }: Range): Patch {
    const block = this.#blockAt(start);
    const bytes = new Bytes(end - start);
    copy(block.bytes, start - block.address, bytes, 0, bytes.length);
    return { start, end, bytes };
  }

  holds({ start, bytes: expected }: Patch): boolean {
    const { bytes, address } = this.#blockAt(start);
    const offset = start - address;
    for (let index = 0; index < expected.length; index++) if (bytes[offset + index] !== expected[index]) return false;
    return true;
  }

  write({ start, end, bytes }: Patch): void {
    const { bytes: target, address, written } = this.#blockAt(start);
    copy(bytes, 0, target, start - address, bytes.length);
    written.from = Math.min(written.from, start - address);
    written.to = Math.max(written.to, end - address);
  }

  /** A write that `revert` can take back. */
  apply(patch: Patch): void {
    const { bytes, address } = this.#blockAt(patch.start);
    const needed = this.#journalLength + patch.bytes.length;
    if (needed > this.#journal.length) {
      const larger = new Bytes(2 * needed);
      set.call(larger, this.#journal);
      this.#journal = larger;
    }
    copy(bytes, patch.start - address, this.#journal, this.#journalLength, patch.bytes.length);
    this.#journalLength = needed;
    this.write(patch);
  }

  /** Takes back the latest `apply` that still stands, which was of this range. */
  revert({ start, end }: Range): void {
    const { bytes, address } = this.#blockAt(start);
    this.#journalLength -= end - start;
    copy(this.#journal, this.#journalLength, bytes, start - address, end - start);
  }

  #blockAt(address: number): Block {
    let index = this.blocks.length - 1;
    while (this.blocks[index].address > address) index--;
    return this.blocks[index];
  }
}

/** Most patches are one word, for which a loop is far cheaper than a view and `set`. */
function copy(source: Uint8Array, from: number, target: Uint8Array, to: number, count: number): void {
  if (count > 128) set.call(target, new Bytes(source.buffer, from, count), to);
  else for (let index = 0; index < count; index++) target[to + index] = source[from + index];
}
