/*
 * Tells the addresses in a native ring's memory from its numbers, so that no pointer is ever moved. Two rings that get
 * the same calls and the same data have the same numbers, and allocations of their own: what differs is an address.
 */
import type { StateSnapshot } from "./snapshot.js";

/** What the handle of a native ring says of its `memory`. The numbers are text, so that nothing takes them for the ring's. */
export interface NativeLayout {
  /** The bytes outside these offsets are the runtime's. */
  readonly ownStart: string;
  readonly ownEnd: string;
  /** The addresses of the ring's library. Its statics have the same ones in every ring. */
  readonly libraryStart: string;
  readonly libraryEnd: string;
}

const MEMORY = "handle.memory";
const WORD_BYTES = 8;
/** The two bytes above these may hold a tag, which is a number. */
const ADDRESS_BYTES = 6;
/** Nothing is mapped below it. */
const LEAST_ADDRESS = 2 ** 16;

export function nativeLayoutOf(handle: unknown): NativeLayout | undefined {
  return Object.getOwnPropertyDescriptor(Object(handle), "nativeLayout")?.value;
}

function memoryOf({ memories }: StateSnapshot): Uint8Array {
  return memories.get(MEMORY)?.bytes as Uint8Array;
}

function addressAt(bytes: Uint8Array, word: number): number {
  let address = 0;
  for (let at = word + ADDRESS_BYTES - 1; at >= word; at--) address = 256 * address + bytes[at];
  return address;
}

/** The offsets of the words that differ between two copies of a ring's memory. */
function differingWords(one: Uint8Array, other: Uint8Array): number[] {
  const [left, right] = [one, other].map(({ buffer, length }) => new Int32Array(buffer, 0, length >> 2));
  const words: number[] = [];
  for (let at = 0; at + 1 < left.length; at += 2)
    if (left[at] !== right[at] || left[at + 1] !== right[at + 1]) words.push(4 * at);
  return words;
}

/** The bytes of native rings of one size that are no numbers of theirs: the runtime's, and addresses. */
export class ForeignBytes {
  /** Some address is not the same at the end of each lap, or is one that a call allocated, as in a chain of segments. */
  hasMovingAddress = false;
  readonly #words = new Set<number>();

  constructor(private readonly layout: NativeLayout) {}

  /** Finds the addresses in two rings that were watched while they were new, and then at the same laps. */
  learn(one: readonly StateSnapshot[], other: readonly StateSnapshot[]): void {
    const [own, twin] = [one.map(memoryOf), other.map(memoryOf)];
    const [start, end] = [Number(this.layout.libraryStart), Number(this.layout.libraryEnd)];
    const isInLibrary = (address: number): boolean => address >= start && address <= end;
    const differing = own.flatMap((bytes, at) => differingWords(bytes, twin[at]));
    const changingStatics = own.flatMap((bytes) =>
      differingWords(bytes, own[0]).filter((word) => isInLibrary(addressAt(bytes, word))),
    );
    for (const word of new Set([...differing, ...changingStatics])) {
      if (this.#isRuntimes(word)) continue;
      const [values, others] = [own, twin].map((series) => series.map((bytes) => addressAt(bytes, word)));
      const differs = values.some((value, at) => value !== others[at]);
      const isStatic = values.some(isInLibrary);
      if (!(differs || isStatic) || values.some((value) => value > 0 && value < LEAST_ADDRESS)) continue;
      this.#words.add(word);
      // The allocator may hand out one address in every lap, by chance. But it is never as far from the first in both rings.
      const isAllocated = values.some((value, at) => value - values[0] !== others[at] - others[0]);
      this.hasMovingAddress ||= isAllocated || new Set(values.slice(1)).size > 1;
    }
  }

  has(byte: number): boolean {
    const inWord = byte % WORD_BYTES;
    return this.#isRuntimes(byte) || (inWord < ADDRESS_BYTES && this.#words.has(byte - inWord));
  }

  /** Zeroes them in a snapshot's copy of the memory. */
  hideIn(snapshot: StateSnapshot): void {
    const bytes = memoryOf(snapshot).fill(0, 0, Number(this.layout.ownStart)).fill(0, Number(this.layout.ownEnd));
    for (const word of this.#words) bytes.fill(0, word, word + ADDRESS_BYTES);
  }

  #isRuntimes(byte: number): boolean {
    return byte < Number(this.layout.ownStart) || byte >= Number(this.layout.ownEnd);
  }
}
