import { isQuantum, QUANTUM } from "./quantum.js";
import { AudioSide, INT16_SCALE, type Int16Audio, isPlanar } from "./side.js";

/** The writing side of an audio ring. Offsets, counts and results are in frames, and a write takes as many as fit. */
export class AudioProducer extends AudioSide {
  /** Queues an array for each channel, as in the `inputs[0]` of `process`. Returns how many frames it took. */
  write(source: readonly Float32Array[], offset = 0, count?: number): number {
    if (isQuantum(source, offset, count, this.channels) && this.#writeQuantum(source)) return QUANTUM;
    const frames = this.movable("write", this.planarFrames("write", source, "Float32Array"), offset, count);
    if (frames === 0) return 0;
    const { cursor, lanes, channels } = this;
    for (let channel = 0; channel < channels; channel++)
      lanes[channel].copyIn(cursor.slot, source[channel], offset, frames);
    return this.handOver(frames);
  }

  /** The same for one array of interleaved samples. */
  writeInterleaved(source: Float32Array, offset = 0, count?: number): number {
    const call = "writeInterleaved";
    const frames = this.movable(call, this.interleavedFrames(call, source, "Float32Array", count), offset, count);
    const { capacity, channels } = this;
    for (let channel = 0; channel < channels; channel++) {
      const { storage } = this.lanes[channel];
      let { slot } = this.cursor;
      for (let left = frames, index = offset * channels + channel; left > 0; left--, index += channels) {
        storage[slot] = source[index];
        if (++slot === capacity) slot = 0;
      }
    }
    return this.handOver(frames);
  }

  /** The same for int16, interleaved or with an array for each channel. Each sample is divided by 32768. */
  writeInt16(source: Int16Audio, offset = 0, count?: number): number {
    const frames = this.movableInt16("writeInt16", source, offset, count);
    const { capacity, channels } = this;
    const stride = isPlanar(source) ? 1 : channels;
    for (let channel = 0; channel < channels; channel++) {
      const { storage } = this.lanes[channel];
      const samples = isPlanar(source) ? source[channel] : source;
      let { slot } = this.cursor;
      for (let left = frames, index = offset * stride + (channel % stride); left > 0; left--, index += stride) {
        storage[slot] = samples[index] / INT16_SCALE;
        if (++slot === capacity) slot = 0;
      }
    }
    return this.handOver(frames);
  }

  isFull(): boolean {
    return this.cursor.available(1) === 0;
  }

  isEmpty(): boolean {
    return this.available() === this.capacity;
  }

  /** Faults the ring's pages in beforehand, for both sides, without changing what is queued. */
  touch(): void {
    const room = this.available();
    for (let channel = 0; channel < this.channels; channel++) this.lanes[channel].touchFree(this.cursor.slot, room);
  }

  /** The short cut. False, and nothing is written, where it does not apply. */
  #writeQuantum(source: readonly Float32Array[]): boolean {
    const { cursor, lanes, channels } = this;
    const { slot } = cursor;
    // Into shared memory, `set` is fast only at a multiple of 8 bytes.
    if ((slot & 1) !== 0 || slot + QUANTUM > this.capacity || cursor.available(QUANTUM) < QUANTUM) return false;
    for (let channel = 0; channel < channels; channel++) lanes[channel].storage.set(source[channel], slot);
    cursor.advance(QUANTUM);
    return true;
  }
}
