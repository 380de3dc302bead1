import { scramble } from "../../../spec/random.js";

/** A sign, four bits of exponent and the whole fraction: over 46 minutes of stereo before a value comes again. */
const PERIOD = 2 ** 28;
const MULTIPLIER = 0x9e3779b1;
/** `MULTIPLIER` times this is 1, modulo 2^32. */
const INVERSE = 0x0e8b2f51;
const LOWEST_EXPONENT = 111 << 23;
const MAGNITUDE = 2 ** 27 - 1;

const bits = new Int32Array(1);
const value = new Float32Array(bits.buffer);

export function valueOfBits(pattern: number): number {
  bits[0] = pattern;
  return value[0];
}

export function bitsOfValue(sample: number): number {
  value[0] = sample;
  return bits[0];
}

/**
 * Noise in which each sample tells its own place. All its values are normal numbers between −1 and 1, because an audio
 * thread may turn denormals into zero, and so two samples are equal exactly when their bits are.
 *
 * Samples are numbered in interleaved order. `lanes` is one array a channel, or one interleaved array.
 */
export class Signal {
  readonly #start: number;

  constructor(seed: number) {
    this.#start = scramble(seed) & (PERIOD - 1);
  }

  at(index: number): number {
    const mixed = Math.imul(index + this.#start, MULTIPLIER);
    return valueOfBits(((mixed >>> 27) << 31) | (LOWEST_EXPONENT + (mixed & MAGNITUDE)));
  }

  /** Which sample has this value, if one has. */
  indexOf(sample: number): number | undefined {
    const pattern = bitsOfValue(sample);
    const mixed = ((pattern >>> 31) << 27) | ((pattern - LOWEST_EXPONENT) & MAGNITUDE);
    const index = (Math.imul(mixed, INVERSE) - this.#start) & (PERIOD - 1);
    return this.at(index) === sample ? index : undefined;
  }

  fill(lanes: readonly Float32Array[], first: number, count: number): void {
    const stride = lanes.length;
    for (let channel = 0; channel < stride; channel++) {
      const lane = lanes[channel];
      for (let done = channel, frame = 0; done < count; done += stride) lane[frame++] = this.at(first + done);
    }
  }

  /** How many of `count` samples are right before the first wrong one. */
  matches(lanes: readonly Float32Array[], first: number, count: number): number {
    const stride = lanes.length;
    let right = count;
    for (let channel = 0; channel < stride; channel++) {
      const lane = lanes[channel];
      for (let done = channel, frame = 0; done < right; done += stride) {
        if (lane[frame++] !== this.at(first + done)) right = done;
      }
    }
    return right;
  }
}
