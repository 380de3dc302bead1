/*
 * `set` is the fast way to copy, but it takes its source whole, and `subarray` allocates. So views are made beforehand:
 * tiles of 128, 512, 2048 and 8192 elements, each size laid end to end. A range is copied as tiles, and its ends by a loop.
 *
 * To or from shared memory, `set` goes byte by byte unless both ends have the same address modulo 8. Where they differ,
 * a tile goes by way of a private relay that is in step with the shared end.
 */
import type { NumericArray } from "../../spec/elements.js";
import type { Loop } from "./loops.js";
import { MOST_TILES } from "./tuning.js";

/** The sizes of tiles, as powers of two. */
const SIZE_BITS = [7, 9, 11, 13];

/** One private view for each size of tile. */
export type Relay = readonly NumericArray[];

/** The relay that starts `shift` elements into a private array. */
export function relayIn(array: NumericArray, shift: number): Relay {
  return SIZE_BITS.map((bits) => array.subarray(shift, shift + (1 << bits)));
}

/** Copies a range of the array that it was made for, without allocating. */
export type Tiles = (to: NumericArray, at: number, start: number, count: number, relay?: Relay) => void;

/** Lays tiles over an array. */
export function tile(array: NumericArray, loop: Loop): Tiles {
  const { length } = array;
  const tiles = SIZE_BITS.map((bits) =>
    Array.from({ length: length >> bits > MOST_TILES ? 0 : length >> bits }, (_, index) =>
      array.subarray(index << bits, (index + 1) << bits),
    ),
  );
  const smallest = tiles.find((ofSize) => ofSize.length > 0)?.[0].length ?? length + 1;

  return (to, at, start, count, relay) => {
    const end = start + count;
    let next = start + (count < smallest ? count : -start & (smallest - 1));
    loop(to, at, array, start, next - start);
    while (end - next >= smallest) {
      let size = SIZE_BITS.length - 1;
      while (end - next < 1 << SIZE_BITS[size] || (next & ((1 << SIZE_BITS[size]) - 1)) !== 0) size--;
      const piece = tiles[size][next >> SIZE_BITS[size]];
      relay?.[size].set(piece as never);
      to.set((relay ? relay[size] : piece) as never, at + next - start);
      next += 1 << SIZE_BITS[size];
    }
    loop(to, at + next - start, array, next, end - next);
  };
}
