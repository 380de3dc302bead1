import { ARRAY_TYPES, type NumericArray, type NumericElement } from "../../../spec/elements.js";
import { scramble } from "../../../spec/random.js";
import { MAX_CHUNK_SAMPLES } from "../plan.js";

/** A prime, so that neither a lap of a ring nor a power of two brings the same samples round again. */
export const PERIOD = 50_021;
/** Where the scratch space starts, after one period and enough of the next for any chunk to be contiguous. */
export const SCRATCH = Math.ceil((PERIOD + MAX_CHUNK_SAMPLES) / 64) * 64;
const SCRATCH_LENGTH = MAX_CHUNK_SAMPLES + 1024;

/**
 * What one producer writes: noise that every thread can make for itself. Unlike a count, noise changes every byte of
 * every sample, and works for 8 bits as for 64. No sample is 0, NaN or equal to its neighbour.
 */
export interface Noise {
  readonly samples: NumericArray;
  readonly bytes: DataView;
}

/** The first byte of a sample says whose it is. */
export function producerOf(firstByte: number, producers: number): number {
  return firstByte % producers;
}

function record(element: NumericElement, producer: number, producers: number): Noise {
  const samples = new ARRAY_TYPES[element](SCRATCH + SCRATCH_LENGTH);
  const size = samples.BYTES_PER_ELEMENT;
  const words = new Int32Array(samples.buffer);
  const bytes = new Uint8Array(samples.buffer);
  for (let word = 0; word < (PERIOD * size) / 4; word++) words[word] = scramble(word + (producer << 24) + size);
  const symbols = Math.floor(256 / producers) - 1;
  const isFloat = element.startsWith("float");
  for (let start = 0, symbol = 0; start < PERIOD * size; start += size) {
    symbol = (symbol + 1 + (bytes[start] % (symbols - 1))) % symbols;
    bytes[start] = (symbol + 1) * producers + producer;
    // An exponent that gives an ordinary number below 2.
    if (isFloat) bytes[start + size - 1] = (bytes[start + size - 1] & 0x83) | 0x3c;
  }
  samples.copyWithin(PERIOD, 0, SCRATCH - PERIOD);
  return { samples, bytes: new DataView(samples.buffer) };
}

const recorded = new Map<string, Noise>();

/** One noise for each producer. A thread makes each only once. */
export function noiseFor(element: NumericElement, producers: number): Noise[] {
  return Array.from({ length: producers }, (_, producer) => {
    const key = `${element} ${producer} of ${producers}`;
    const noise = recorded.get(key) ?? record(element, producer, producers);
    recorded.set(key, noise);
    return noise;
  });
}

/** How many of `length` bytes are the same, from the start. */
export function sameBytes(
  left: DataView,
  leftStart: number,
  right: DataView,
  rightStart: number,
  length: number,
): number {
  let same = 0;
  // Doubles compare eight bytes at once, at any alignment. Zeros of both signs are equal, but no noise has one.
  while (
    same + 32 <= length &&
    left.getFloat64(leftStart + same, true) === right.getFloat64(rightStart + same, true) &&
    left.getFloat64(leftStart + same + 8, true) === right.getFloat64(rightStart + same + 8, true) &&
    left.getFloat64(leftStart + same + 16, true) === right.getFloat64(rightStart + same + 16, true) &&
    left.getFloat64(leftStart + same + 24, true) === right.getFloat64(rightStart + same + 24, true)
  ) {
    same += 32;
  }
  while (same + 4 <= length && left.getInt32(leftStart + same, true) === right.getInt32(rightStart + same, true)) {
    same += 4;
  }
  while (same < length && left.getUint8(leftStart + same) === right.getUint8(rightStart + same)) same++;
  return same;
}
