/*
 * Planar float32 audio: storage for each channel, and one pair of indices, those of `slices`, for all of them. A frame
 * is the same slot of every channel, so it is published whole, and a quantum moves by one straight copy a channel.
 *
 *   slot    0  1  2  3        capacity 4, three frames queued from slot 2 on
 *   left    Lc ·  La Lb
 *   right   Rc ·  Ra Rb
 */
import {
  attachSide,
  Backoff,
  type BaseHandle,
  checkFrames,
  checkHandle,
  checkLimit,
  checkOptions,
  checkPlanes,
  checkRange,
  checkSignals,
  checkWhole,
  COMMON_LINE,
  CONSUMER,
  type ConsumerSignals,
  createHandle,
  type Cursor,
  Header,
  HEADER_BYTES,
  MAX_CAPACITY,
  type MemoryOptions,
  mustBe,
  PRODUCER,
  type ProducerSignals,
  type Signals,
  Storage,
  storageBytes,
  wrongType,
} from "./shared.js";
import { scheme } from "./slices.js";

export type { CloseCalls, FlushCalls, WaitCalls } from "./shared.js";

const NAME = "worklet";
const MAX_CHANNELS = 1024;
/** A sample of −1 is the int16 −32768. A power of two, so that every int16 comes back as it went in. */
const INT16_SCALE = 32768;

/*
 * Any length of audio can be written and read. But `process` moves 128 frames, and at that length the general way takes
 * as long to check and choose as to copy, so `write` and `read` first try a short cut.
 */
const QUANTUM_BITS = 7;
const QUANTUM = 128;
/** Bounds the memory of the short cut: eleven seconds of stereo at 48 kHz. */
const MOST_QUANTUM_VIEWS = 8192;

/** @internal Grows before and after each flush, so it is odd during one. A playback node tells a seek by it. */
export const FLUSH_STEPS = COMMON_LINE + 3;

/** One interleaved array, or an array for each channel. */
export type Int16Audio = Int16Array | readonly Int16Array[];

/** What the two sides of an audio ring have in common. A method that starts with `_` is no call of the ring. */
abstract class AudioSide {
  /** How many frames the ring holds. */
  declare readonly capacity: number;
  declare readonly channels: number;
  declare protected readonly cursor: Cursor;
  declare protected readonly backoff: Backoff;
  /** One for each channel. */
  declare protected readonly planes: readonly Storage<"float32">[];

  constructor(cursor: Cursor, handle: AudioHandle) {
    const { capacity, channels } = handle;
    this.capacity = capacity;
    this.channels = channels;
    this.cursor = cursor;
    this.backoff = new Backoff(capacity);
    this.planes = Array.from(
      { length: channels },
      (_, before) => new Storage("float32", handle, bytesOf({ capacity, channels: before }), capacity),
    );
  }

  /** In frames: room for a producer, data for a consumer. Across threads it may lag, but never promises too much. */
  available(): number {
    return this.cursor.available(this.capacity);
  }

  /** Checks a caller's interleaved array, and returns how many frames it has. */
  protected _interleavedFrames(call: string, array: Float32Array | Int16Array, type: string, count?: number): number {
    if (array?.[Symbol.toStringTag] !== type) throw wrongType(call, "the array", type, array);
    return checkFrames(call, array.length, this.channels, count);
  }

  /** Checks a range within `frames`, and returns how much of it can move now. */
  protected _movable(call: string, frames: number, offset: number, count: number | undefined): number {
    const wanted = checkRange(call, frames, offset, count);
    return Math.min(wanted, this.backoff.available(this.cursor, wanted));
  }

  /** Hands `frames` slots over to the other side, and returns that count. */
  protected _handOver(frames: number): number {
    if (frames > 0) this.cursor.advance(frames);
    return frames;
  }
}

/** The writing side of an audio ring. Offsets, counts and results are in frames, and a write takes as many as fit. */
class AudioProducer extends AudioSide {
  /**
   * Queues an array for each channel, as in the `inputs[0]` of `process`. Returns how many frames it took. One array
   * goes to every channel, and a list of none is no frames.
   */
  write(source: readonly Float32Array[], offset = 0, count?: number): number {
    const { cursor, planes, channels } = this;
    if (isQuantum(source, offset, count, channels) && this.#writeQuantum(source)) return QUANTUM;
    if (isSilent(source)) return 0;
    const isMono = source?.length === 1;
    const length = checkPlanes("write", source, isMono ? 1 : channels, "Float32Array", WRITE_ADVICE);
    const frames = this._movable("write", length, offset, count);
    if (frames === 0) return 0;
    const { slot } = cursor;
    for (let channel = 0; channel < channels; channel++) {
      planes[channel].copyIn(slot, source[isMono ? 0 : channel], offset, frames);
    }
    cursor.advance(frames);
    return frames;
  }

  /** The same for one array of interleaved samples. */
  writeInterleaved(source: Float32Array, offset = 0, count?: number): number {
    const call = "writeInterleaved";
    const frames = this._movable(call, this._interleavedFrames(call, source, "Float32Array", count), offset, count);
    const { capacity, channels } = this;
    for (let channel = 0; channel < channels; channel++) {
      const { array } = this.planes[channel];
      let { slot } = this.cursor;
      for (let left = frames, index = offset * channels + channel; left > 0; left--, index += channels) {
        array[slot] = source[index];
        if (++slot === capacity) slot = 0;
      }
    }
    return this._handOver(frames);
  }

  /** The same for int16, interleaved or as a list of channels. Each sample is divided by 32768. */
  writeInt16(source: Int16Audio, offset = 0, count?: number): number {
    const call = "writeInt16";
    const { capacity, channels } = this;
    if (isSilent(source)) return 0;
    const length = isPlanar(source)
      ? checkPlanes(call, source, source.length === 1 ? 1 : channels, "Int16Array")
      : this._interleavedFrames(call, source, "Int16Array", count);
    const frames = this._movable(call, length, offset, count);
    const stride = isPlanar(source) ? 1 : channels;
    for (let channel = 0; channel < channels; channel++) {
      const { array } = this.planes[channel];
      const samples = isPlanar(source) ? source[channel % source.length] : source;
      let { slot } = this.cursor;
      for (let left = frames, index = offset * stride + (channel % stride); left > 0; left--, index += stride) {
        array[slot] = samples[index] / INT16_SCALE;
        if (++slot === capacity) slot = 0;
      }
    }
    return this._handOver(frames);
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
    for (let channel = 0; channel < this.channels; channel++) this.planes[channel].touchFree(this.cursor.slot, room);
  }

  /** The short cut. False, and nothing is written, where it does not apply. */
  #writeQuantum(source: readonly Float32Array[]): boolean {
    const { cursor, planes, channels } = this;
    const { slot } = cursor;
    // Into shared memory, `set` is fast only at a multiple of 8 bytes.
    if ((slot & 1) !== 0 || slot + QUANTUM > this.capacity) return false;
    if (this.backoff.available(cursor, QUANTUM) < QUANTUM) return false;
    for (let channel = 0; channel < channels; channel++) planes[channel].array.set(source[channel], slot);
    cursor.advance(QUANTUM);
    return true;
  }
}

/**
 * The reading side of an audio ring. Offsets, counts and results are in frames. A read gives as many as there are, and
 * leaves the rest of the target as it was.
 */
class AudioConsumer extends AudioSide {
  readonly #quanta = viewsOfQuanta(this.planes);

  /**
   * Fills an array for each channel, as in the `outputs[0]` of `process`. Returns how many frames it gave. A list of
   * none takes nothing.
   */
  read(target: readonly Float32Array[], offset = 0, count?: number): number {
    const { cursor, planes, channels } = this;
    if (isQuantum(target, offset, count, channels) && this.#readQuantum(target)) return QUANTUM;
    if (isSilent(target)) return this.skip(0);
    const length = checkPlanes("read", target, channels, "Float32Array", READ_ADVICE);
    const frames = this._movable("read", length, offset, count);
    if (frames === 0) return 0;
    const { slot } = cursor;
    for (let channel = 0; channel < channels; channel++) planes[channel].copyOut(slot, target[channel], offset, frames);
    cursor.advance(frames);
    return frames;
  }

  /** The same for one array of interleaved samples. */
  readInterleaved(target: Float32Array, offset = 0, count?: number): number {
    const call = "readInterleaved";
    const frames = this._movable(call, this._interleavedFrames(call, target, "Float32Array", count), offset, count);
    const { capacity, channels } = this;
    for (let channel = 0; channel < channels; channel++) {
      const { array } = this.planes[channel];
      let { slot } = this.cursor;
      for (let left = frames, index = offset * channels + channel; left > 0; left--, index += channels) {
        target[index] = array[slot];
        if (++slot === capacity) slot = 0;
      }
    }
    return this._handOver(frames);
  }

  /**
   * The same for int16, interleaved or with an array for each channel. Each sample is multiplied by 32768, rounded to
   * the nearest whole number (a half goes up) and clamped to −32768 … 32767. NaN gives 0.
   */
  readInt16(target: Int16Audio, offset = 0, count?: number): number {
    const call = "readInt16";
    const { capacity, channels } = this;
    if (isSilent(target)) return this.skip(0);
    const length = isPlanar(target)
      ? checkPlanes(call, target, channels, "Int16Array")
      : this._interleavedFrames(call, target, "Int16Array", count);
    const frames = this._movable(call, length, offset, count);
    const stride = isPlanar(target) ? 1 : channels;
    for (let channel = 0; channel < channels; channel++) {
      const { array } = this.planes[channel];
      const samples = isPlanar(target) ? target[channel] : target;
      let { slot } = this.cursor;
      for (let left = frames, index = offset * stride + (channel % stride); left > 0; left--, index += stride) {
        const rounded = Math.floor(array[slot] * INT16_SCALE + 0.5);
        samples[index] = Math.max(-INT16_SCALE, Math.min(INT16_SCALE - 1, rounded));
        if (++slot === capacity) slot = 0;
      }
    }
    return this._handOver(frames);
  }

  /** Discards up to `count` of the oldest frames. Returns how many. */
  skip(count: number): number {
    const wanted = checkLimit("skip", "count", count, this.capacity);
    return this._handOver(Math.min(wanted, this.cursor.available(wanted)));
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
    for (let channel = 0; channel < this.channels; channel++) this.planes[channel].makeViews();
  }

  /** The short cut. False, and nothing is read, where it does not apply. */
  #readQuantum(target: readonly Float32Array[]): boolean {
    const { cursor, channels } = this;
    const quanta = this.#quanta;
    if (this.backoff.available(cursor, QUANTUM) < QUANTUM) return false;
    // Only now, since `available` may have obeyed a flush.
    const { slot } = cursor;
    const first = (slot >> QUANTUM_BITS) * channels;
    if ((slot & (QUANTUM - 1)) !== 0 || first >= quanta.length) return false;
    for (let channel = 0; channel < channels; channel++) target[channel].set(quanta[first + channel]);
    cursor.advance(QUANTUM);
    return true;
  }
}

export type { AudioConsumer, AudioProducer };

const WRITE_ADVICE = "For one array of interleaved samples, use writeInterleaved.";
const READ_ADVICE = "For one array of interleaved samples, use readInterleaved.";

/** Whether a call is for exactly one quantum, with nothing wrong in its arguments. */
function isQuantum(
  audio: readonly Float32Array[],
  offset: number,
  count: number | undefined,
  channels: number,
): boolean {
  if (offset !== 0 || (count !== undefined && count !== QUANTUM)) return false;
  if (!Array.isArray(audio) || audio.length !== channels) return false;
  for (let channel = 0; channel < channels; channel++) {
    const plane = audio[channel];
    if (plane?.[Symbol.toStringTag] !== "Float32Array" || plane.length !== QUANTUM) return false;
  }
  return true;
}

/** For each whole quantum of storage, a view of every channel. They are made beforehand, since `subarray` allocates. */
function viewsOfQuanta(planes: readonly Storage<"float32">[]): Float32Array[] {
  const count = Math.min(planes[0].length >> QUANTUM_BITS, Math.floor(MOST_QUANTUM_VIEWS / planes.length));
  return Array.from({ length: count }, (_, index) =>
    planes.map((plane) => plane.view(index * QUANTUM, QUANTUM)),
  ).flat();
}

/** Web Audio gives an input no channels while nothing plays into it, and may do so for an output that nobody hears. */
function isSilent(audio: unknown): boolean {
  return Array.isArray(audio) && audio.length === 0;
}

function isPlanar(audio: Int16Audio): audio is readonly Int16Array[] {
  return Array.isArray(audio);
}

/** What `createRing` takes. */
export interface AudioRingOptions<F extends boolean = boolean, W extends boolean = boolean, C extends boolean = boolean>
  extends Partial<Signals<F, W, C>>,
    MemoryOptions {
  /** How many frames the ring holds: any whole number, up to 2^30 samples in all. */
  readonly capacity: number;
  /** From 1, the default, to 1024. */
  readonly channels?: number;
  readonly element?: "float32";
}

/** A ring, as plain data. Send it to another thread by `postMessage` or in `processorOptions`, and attach there. */
export interface AudioHandle<F extends boolean = boolean, W extends boolean = boolean, C extends boolean = boolean>
  extends BaseHandle,
    Signals<F, W, C> {
  /** In frames. */
  readonly capacity: number;
  readonly channels: number;
}

type Size = Pick<AudioHandle, "capacity" | "channels">;

/** The size of the header and of `channels` planes, which is also where the plane after them starts. */
function bytesOf({ capacity, channels }: Size): number {
  return HEADER_BYTES + channels * storageBytes("float32", capacity);
}

function checkSize(call: string, options: AudioRingOptions): Size {
  checkOptions(call, options);
  const { element = "float32", channels = 1 } = options;
  if (element !== "float32") {
    throw new TypeError(mustBe(call, "element", "float32", element, "For int16, use writeInt16 and readInt16."));
  }
  checkWhole(call, "channels", channels, 1, MAX_CHANNELS);
  return { capacity: checkWhole(call, "capacity", options.capacity, 1, Math.floor(MAX_CAPACITY / channels)), channels };
}

/** @internal */
export function checkAudioHandle(call: string, handle: AudioHandle): void {
  checkHandle(call, NAME, handle, bytesOf);
}

/** How many bytes `createRing` takes with these options: a multiple of 128. */
export function bytesNeeded(options: AudioRingOptions): number {
  return bytesOf(checkSize("bytesNeeded", options));
}

/** Makes an empty ring of `capacity` frames. */
export function createRing<F extends boolean = false, W extends boolean = false, C extends boolean = false>(
  options: AudioRingOptions<F, W, C>,
): AudioHandle<NoInfer<F>, NoInfer<W>, NoInfer<C>> {
  const size = checkSize("createRing", options);
  return { ...size, ...checkSignals(options), ...createHandle(NAME, bytesOf(size), options) } as AudioHandle<F, W, C>;
}

/** The writing side. A ring has one at a time. */
export function attachProducer<F extends boolean, W extends boolean, C extends boolean>(
  handle: AudioHandle<F, W, C>,
): AudioProducer & ProducerSignals<F, W, C> {
  checkAudioHandle("attachProducer", handle);
  const producer = attachSide(scheme, PRODUCER, handle, (cursor) => new AudioProducer(cursor, handle));
  const { flush } = producer;
  if (flush) {
    const header = new Header(handle);
    producer.flush = () => {
      header.add(FLUSH_STEPS, 1);
      flush();
      header.add(FLUSH_STEPS, 1);
    };
  }
  return producer as AudioProducer & ProducerSignals<F, W, C>;
}

/** The reading side. A ring has one at a time. */
export function attachConsumer<W extends boolean, C extends boolean>(
  handle: AudioHandle<boolean, W, C>,
): AudioConsumer & ConsumerSignals<W, C> {
  checkAudioHandle("attachConsumer", handle);
  const consumer = attachSide(scheme, CONSUMER, handle, (cursor) => new AudioConsumer(cursor, handle));
  return consumer as AudioConsumer & ConsumerSignals<W, C>;
}
