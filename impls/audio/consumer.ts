import { checkLimit } from "../shared/arguments.js";
import { isQuantum, QUANTUM, QUANTUM_BITS, viewsOfQuanta } from "./quantum.js";
import { AudioSide, INT16_SCALE, type Int16Audio, isPlanar } from "./side.js";

/**
 * The reading side of an audio ring. Offsets, counts and results are in frames. A read gives as many as there are, and
 * leaves the rest of the target as it was.
 */
export class AudioConsumer extends AudioSide {
  readonly #quanta = viewsOfQuanta(this.lanes);

  /** Fills an array for each channel, as in the `outputs[0]` of `process`. Returns how many frames it gave. */
  read(target: readonly Float32Array[], offset = 0, count?: number): number {
    if (isQuantum(target, offset, count, this.channels) && this.#readQuantum(target)) return QUANTUM;
    const frames = this.movable("read", this.planarFrames("read", target, "Float32Array"), offset, count);
    if (frames === 0) return 0;
    const { cursor, lanes, channels } = this;
    for (let channel = 0; channel < channels; channel++)
      lanes[channel].copyOut(cursor.slot, target[channel], offset, frames);
    return this.handOver(frames);
  }

  /** The same for one array of interleaved samples. */
  readInterleaved(target: Float32Array, offset = 0, count?: number): number {
    const call = "readInterleaved";
    const frames = this.movable(call, this.interleavedFrames(call, target, "Float32Array", count), offset, count);
    const { capacity, channels } = this;
    for (let channel = 0; channel < channels; channel++) {
      const { storage } = this.lanes[channel];
      let { slot } = this.cursor;
      for (let left = frames, index = offset * channels + channel; left > 0; left--, index += channels) {
        target[index] = storage[slot];
        if (++slot === capacity) slot = 0;
      }
    }
    return this.handOver(frames);
  }

  /**
   * The same for int16, interleaved or with an array for each channel. Each sample is multiplied by 32768, rounded to
   * the nearest whole number (a half goes up) and clamped to −32768 … 32767. NaN gives 0.
   */
  readInt16(target: Int16Audio, offset = 0, count?: number): number {
    const frames = this.movableInt16("readInt16", target, offset, count);
    const { capacity, channels } = this;
    const stride = isPlanar(target) ? 1 : channels;
    for (let channel = 0; channel < channels; channel++) {
      const { storage } = this.lanes[channel];
      const samples = isPlanar(target) ? target[channel] : target;
      let { slot } = this.cursor;
      for (let left = frames, index = offset * stride + (channel % stride); left > 0; left--, index += stride) {
        const rounded = Math.floor(storage[slot] * INT16_SCALE + 0.5);
        samples[index] = Math.max(-INT16_SCALE, Math.min(INT16_SCALE - 1, rounded));
        if (++slot === capacity) slot = 0;
      }
    }
    return this.handOver(frames);
  }

  /** Discards up to `count` of the oldest frames. Returns how many. */
  skip(count: number): number {
    const wanted = checkLimit("skip", "count", count, this.capacity);
    return this.handOver(Math.min(wanted, this.cursor.available(wanted)));
  }

  /** Discards what is queued. Safe while the producer runs. */
  clear(): void {
    this.skip(this.capacity);
  }

  isEmpty(): boolean {
    return this.cursor.available(1) === 0;
  }

  isFull(): boolean {
    return this.available() === this.capacity;
  }

  /** Faults in the pages that only the consumer uses. The producer's `touch` does the slots. */
  touch(): void {
    // Like every call, this one obeys a flush.
    this.cursor.available(0);
    for (let channel = 0; channel < this.channels; channel++) this.lanes[channel].touchScratch();
  }

  /** The short cut. False, and nothing is read, where it does not apply. */
  #readQuantum(target: readonly Float32Array[]): boolean {
    const { cursor, channels } = this;
    const quanta = this.#quanta;
    if (cursor.available(QUANTUM) < QUANTUM) return false;
    // Only now, since `available` may have obeyed a flush.
    const { slot } = cursor;
    const first = (slot >> QUANTUM_BITS) * channels;
    if ((slot & (QUANTUM - 1)) !== 0 || first >= quanta.length) return false;
    for (let channel = 0; channel < channels; channel++) target[channel].set(quanta[first + channel]);
    cursor.advance(QUANTUM);
    return true;
  }
}
