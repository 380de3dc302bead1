/*
 * Planar blocks of any length, each with an optional timestamp, on the two-lap indices of `slices`, counted in frames.
 *
 *   slot      0 1 2 3 4 5 │ overhang        capacity 6
 *   left      · · c · b b │ b b · ·         A block is never cut: b runs on into the overhang, and slots 0 and 1,
 *   right     · · c · b b │ b b · ·         which it stands for, stay unused.
 *   labels        c   b                     Its length, format and time stand in the row of its first slot.
 *
 * Labels have rows of their own, so the room in frames is exact however short the blocks are, and one index publishes
 * a label with its samples. To take part of a block, the consumer moves its label to the first slot that is left and
 * counts the frames taken. Times are worked out from that count and the original timestamp, so they cannot drift.
 *
 * The consumer chooses the format, in one word. The producer checks it before each block and labels the block with it.
 * A block that was under way during a change has the old format in its label, and the consumer drops it unread.
 */
import {
  type BaseHandle,
  checkCallback,
  checkHandle,
  checkLimit,
  checkOptions,
  checkPlanes,
  checkRange,
  checkWhole,
  COMMON_LINE,
  createHandle,
  type Cursor,
  Header,
  HEADER_BYTES,
  LENT,
  type MemoryOptions,
  mustBe,
  Storage,
  storageBytes,
  wrap,
} from "./shared.js";
import { scheme } from "./slices.js";

export type { BlockConsumer, BlockProducer };

/** When a frame was recorded, or is to be played: in frames, and in seconds on any clock. */
export interface Timestamp {
  sampleTime: number;
  hostTime: number;
}

export interface Format {
  readonly channels: number;
  readonly sampleRate: number;
}

const NAME = "blocks";
const MAX_FRAMES = 2 ** 24;

// ─── The sides ───────────────────────────────────────────────────────────────────────────────────────────────────────

/** What the two sides of a ring of blocks have in common. */
abstract class BlockSide {
  /** How many frames the ring holds. */
  readonly capacity: number;
  protected readonly header: Header;
  protected readonly storage: BlockStorage;
  protected cursor: Cursor;
  /** The format that this side works in, as one word. */
  protected format: number;

  constructor(handle: BlocksHandle, header: Header, cursor: Cursor) {
    this.capacity = handle.capacity;
    this.header = header;
    this.storage = new BlockStorage(handle);
    this.cursor = cursor;
    this.format = currentFormat(header);
  }

  /** How many channels this side's calls take. */
  get channels(): number {
    return channelsOf(this.format);
  }

  get sampleRate(): number {
    return sampleRateOf(this.format);
  }
}

const NOT_PREPARED = -1;

function checkTime(call: string, time: Timestamp | undefined): void {
  if (time === undefined) return;
  if (Object(time) !== time) throw new TypeError(mustBe(call, "time", "{ sampleTime, hostTime } or undefined", time));
  if (!Number.isFinite(time.sampleTime))
    throw new TypeError(mustBe(call, "sampleTime", "a finite number", time.sampleTime));
  if (!Number.isFinite(time.hostTime)) throw new TypeError(mustBe(call, "hostTime", "a finite number", time.hostTime));
}

/** The writing side of a ring of blocks. Once the consumer has changed the format, it has no room until `adoptFormat`. */
class BlockProducer extends BlockSide {
  #preparedFrames = NOT_PREPARED;
  #preparedFormat = 0;
  readonly #adopted = { channels: 0, sampleRate: 0 };

  /** The room, in frames: a block of that length fits. */
  available(): number {
    return this.#isShutOut() ? 0 : this.cursor.available(this.capacity);
  }

  /** Queues all of `source`, or `count` frames from `offset`, as a block with no timestamp. Returns how many, or 0. */
  write(source: readonly Float32Array[], offset = 0, count?: number): number {
    const frames = checkRange("write", checkPlanes("write", source, this.channels, "Float32Array"), offset, count);
    return this.#enqueue(source, offset, frames, undefined) ? frames : 0;
  }

  /** Queues `source`, or its first `frames`, as one block. False, and nothing is queued, if it does not fit. */
  writeBlock(source: readonly Float32Array[], time?: Timestamp, frames?: number): boolean {
    const length = checkPlanes("writeBlock", source, this.channels, "Float32Array");
    checkTime("writeBlock", time);
    return this.#enqueue(source, 0, checkWhole("writeBlock", "frames", frames ?? length, 0, length), time);
  }

  /**
   * A block to fill in place, as one view for each channel, or undefined if it does not fit. The views hold old samples.
   * They are valid until `publishBlock`, or until another write, which drops the prepared block.
   */
  prepareBlock(frames: number): Float32Array[] | undefined {
    if (!this.#begin(checkWhole("prepareBlock", "frames", frames, 0, Infinity))) return undefined;
    this.#preparedFrames = frames;
    this.#preparedFormat = this.format;
    return this.storage.views(this.cursor.slot, frames, this.channels);
  }

  /** Queues the prepared block, or its first `frames`. False, and it is dropped, if the format has changed since. */
  publishBlock(time?: Timestamp, frames = this.#preparedFrames): boolean {
    if (this.#preparedFrames === NOT_PREPARED) {
      throw new Error("publishBlock: no block is prepared. Call prepareBlock first, and check that it gave a block.");
    }
    checkTime("publishBlock", time);
    checkWhole("publishBlock", "frames", frames, 0, this.#preparedFrames);
    this.#preparedFrames = NOT_PREPARED;
    if (this.header.load(FORMAT) !== this.#preparedFormat) return false;
    this.#publish(frames, this.#preparedFormat, time);
    return true;
  }

  /** Whether the consumer has chosen another format than this side's, so that every write is refused. */
  formatChanged(): boolean {
    return this.#isShutOut();
  }

  /** Takes up the format that the consumer last chose, and returns it, always in the same object. */
  adoptFormat(): Format {
    this.format = currentFormat(this.header);
    this.#adopted.channels = this.channels;
    this.#adopted.sampleRate = this.sampleRate;
    return this.#adopted;
  }

  /** Faults the ring's free pages in beforehand, for both sides, without changing what is queued or prepared. */
  touch(): void {
    const prepared = Math.max(0, this.#preparedFrames);
    const room = this.cursor.available(this.capacity);
    this.storage.touchFree(wrap(this.cursor.slot + prepared, this.capacity), room - prepared);
  }

  #isShutOut(): boolean {
    return this.header.load(FORMAT) !== this.format;
  }

  /** Drops a prepared block, and says whether one of `frames` may be written. */
  #begin(frames: number): boolean {
    this.#preparedFrames = NOT_PREPARED;
    return !this.#isShutOut() && this.cursor.available(frames) >= frames;
  }

  #enqueue(source: readonly Float32Array[], offset: number, frames: number, time: Timestamp | undefined): boolean {
    if (!this.#begin(frames)) return false;
    for (let channel = 0; channel < source.length; channel++) {
      this.storage.channels[channel].copyIn(this.cursor.slot, source[channel], offset, frames);
    }
    this.#publish(frames, this.format, time);
    return true;
  }

  #publish(frames: number, format: number, time: Timestamp | undefined): void {
    if (frames === 0) return;
    this.storage.label(this.cursor.slot, frames, format, time);
    // Publishes the samples and the label together, so a consumer never sees part of a block.
    this.cursor.advance(frames);
  }
}

/** The reading side of a ring of blocks. */
class BlockConsumer extends BlockSide {
  readonly #time: Timestamp = { sampleTime: Number.NaN, hostTime: Number.NaN };

  /** How many frames are queued, in all blocks. */
  available(): number {
    return this.#queued(this.capacity);
  }

  /** The time of the oldest frame, if there is one and it has one. The next call reuses the object. */
  timestamp(): Timestamp | undefined {
    return this.#queued(1) === 0 ? undefined : this.storage.timeAt(this.cursor.slot, this.#time);
  }

  /** Fills as much as it can of `target`, or of `count` frames from `offset`, across blocks. Returns how many. */
  read(target: readonly Float32Array[], offset = 0, count?: number): number {
    return this.#take(this.#readable("read", target, offset, count), target, offset);
  }

  /** A `read` that also sets `time` to that of the first frame. With no frame or no timestamp it sets both to NaN. */
  readTimed(target: readonly Float32Array[], time: Timestamp, offset = 0, count?: number): number {
    if (Object(time) !== time) throw new TypeError(mustBe("readTimed", "time", "an object to fill in", time));
    const frames = this.#readable("readTimed", target, offset, count);
    if (frames > 0) this.storage.timeAt(this.cursor.slot, time);
    else time.sampleTime = time.hostTime = Number.NaN;
    return this.#take(frames, target, offset);
  }

  /** Discards up to `count` of the oldest frames, across blocks. Returns how many. */
  skip(count: number): number {
    const wanted = checkLimit("skip", "count", count, this.capacity);
    return this.#take(Math.min(wanted, this.#queued(wanted)), undefined, 0);
  }

  /** Discards the oldest block, or at most `frames` of it. Returns how many frames went. */
  consumeBlock(frames = Infinity): number {
    const wanted = checkLimit("consumeBlock", "frames", frames, this.capacity);
    const left = this.#queued(1) === 0 ? 0 : this.storage.framesAt(this.cursor.slot);
    return this.#take(Math.min(wanted, left), undefined, 0);
  }

  /**
   * Shows `visit` what is left of each queued block, oldest first, until it returns false. Takes nothing. The views are
   * valid until their frames are taken, and the time until `visit` returns.
   */
  walkBlocks(visit: (block: Float32Array[], time: Timestamp | undefined) => unknown): void {
    checkCallback("walkBlocks", visit);
    const { cursor, storage } = this;
    let left = this.available();
    this.cursor = LENT;
    try {
      for (let { slot } = cursor; left > 0; ) {
        const frames = storage.framesAt(slot);
        const block = storage.views(storage.startAt(slot), frames, this.channels);
        if (visit(block, storage.timeAt(slot, this.#time)) === false) return;
        slot = wrap(slot + frames, this.capacity);
        left -= frames;
      }
    } finally {
      this.cursor = cursor;
    }
  }

  /** Discards what is queued. Safe while the producer runs. */
  clear(): void {
    const queued = this.cursor.available(this.capacity);
    if (queued > 0) this.cursor.advance(queued);
  }

  /**
   * Discards what is queued, and from then on gives only blocks of this format. A write that is under way is either
   * refused or discarded with the rest, and later ones are refused until the producer calls `adoptFormat`.
   */
  changeFormat(format: Format): void {
    const word = checkFormat("changeFormat", format, this.storage.channels.length);
    // Throws inside a walk, before anything has changed.
    this.cursor.available(0);
    // Shuts the producer out before the clear, so that at most one old block can still arrive, and will be the oldest.
    this.header.store(FORMAT, closed(this.format));
    this.clear();
    this.format = word;
    // Lets it in again only now: the clear would have taken a block of the new format too.
    this.header.store(FORMAT, word);
  }

  /** Allocates what the first read otherwise would. The producer's `touch` does the ring itself. */
  touch(): void {
    for (const plane of this.storage.channels) plane.makeViews();
  }

  /** How many frames are queued, after dropping a block that was under way during a change of format. */
  #queued(wanted: number): number {
    const { cursor, storage } = this;
    const queued = cursor.available(wanted);
    if (queued === 0 || storage.formatAt(cursor.slot) === this.format) return queued;
    cursor.advance(storage.framesAt(cursor.slot));
    return cursor.available(wanted);
  }

  #readable(call: string, target: readonly Float32Array[], offset: number, count: number | undefined): number {
    const wanted = checkRange(call, checkPlanes(call, target, this.channels, "Float32Array"), offset, count);
    return Math.min(wanted, this.#queued(wanted));
  }

  /** Takes `count` frames that are known to be queued, and copies them out if there is a target. */
  #take(count: number, target: readonly Float32Array[] | undefined, offset: number): number {
    const { storage } = this;
    for (let done = 0, { slot } = this.cursor; done < count; ) {
      const left = storage.framesAt(slot);
      const frames = Math.min(left, count - done);
      for (let channel = 0; target !== undefined && channel < target.length; channel++) {
        storage.channels[channel].copyOut(storage.startAt(slot), target[channel], offset + done, frames);
      }
      if (frames < left) storage.shorten(slot, frames);
      slot = wrap(slot + frames, this.capacity);
      done += frames;
    }
    // Releases the slots and their labels, now that both have been read.
    if (count > 0) this.cursor.advance(count);
    return count;
  }
}

// ─── Samples and labels ──────────────────────────────────────────────────────────────────────────────────────────────

/** A ring of blocks, as plain data. Its format is in its memory, since it can change. */
export interface BlocksHandle extends BaseHandle {
  /** In frames. */
  readonly capacity: number;
  readonly maxChannels: number;
}

/** A label's whole numbers: the frames that are left of its block, those that were taken, and its format. */
const LEFT = 0;
const TAKEN = 1;
const LABEL_FORMAT = 2;
const COUNTS = 3;
/** A label's times, as they were at the block's first frame. NaN where it has no timestamp. */
const SAMPLE_TIME = 0;
const HOST_TIME = 1;
const TIMES = 2;

function offsetsFor(capacity: number): { times: number; counts: number; channel(index: number): number } {
  const counts = HEADER_BYTES + storageBytes("float64", TIMES * capacity);
  const samples = counts + storageBytes("int32", COUNTS * capacity);
  return { times: HEADER_BYTES, counts, channel: (index) => samples + index * storageBytes("float32", 2 * capacity) };
}

function bytesOf({ capacity, maxChannels }: Pick<BlocksHandle, "capacity" | "maxChannels">): number {
  return offsetsFor(capacity).channel(maxChannels);
}

/** One side's access to the samples and the labels. A label's row belongs to whichever side owns its slot. */
class BlockStorage {
  /** Each is twice the capacity long: the ring, and its overhang. */
  readonly channels: readonly Storage<"float32">[];
  readonly #capacity: number;
  readonly #counts: Storage<"int32">;
  readonly #times: Storage<"float64">;

  constructor(handle: BlocksHandle) {
    const { capacity, maxChannels } = handle;
    const offsets = offsetsFor(capacity);
    this.channels = Array.from(
      { length: maxChannels },
      (_, index) => new Storage("float32", handle, offsets.channel(index), 2 * capacity),
    );
    this.#capacity = capacity;
    this.#counts = new Storage("int32", handle, offsets.counts, COUNTS * capacity);
    this.#times = new Storage("float64", handle, offsets.times, TIMES * capacity);
  }

  label(slot: number, frames: number, format: number, time: Timestamp | undefined): void {
    this.#setCounts(slot, frames, 0, format);
    const times = this.#times.array;
    times[TIMES * slot + SAMPLE_TIME] = time === undefined ? Number.NaN : time.sampleTime;
    times[TIMES * slot + HOST_TIME] = time === undefined ? Number.NaN : time.hostTime;
  }

  /** Moves the label at `slot` on by `frames`, which are fewer than are left. */
  shorten(slot: number, frames: number): void {
    const next = wrap(slot + frames, this.#capacity);
    this.#setCounts(next, this.framesAt(slot) - frames, this.#takenAt(slot) + frames, this.formatAt(slot));
    const times = this.#times.array;
    times[TIMES * next + SAMPLE_TIME] = times[TIMES * slot + SAMPLE_TIME];
    times[TIMES * next + HOST_TIME] = times[TIMES * slot + HOST_TIME];
  }

  framesAt(slot: number): number {
    return this.#counts.array[COUNTS * slot + LEFT];
  }

  formatAt(slot: number): number {
    return this.#counts.array[COUNTS * slot + LABEL_FORMAT];
  }

  /** Where the samples of the labelled slot are: in the overhang, if its block began before the end of the ring. */
  startAt(slot: number): number {
    return this.#takenAt(slot) > slot ? slot + this.#capacity : slot;
  }

  /** Sets `time` to that of the labelled slot, and returns it. Without a timestamp: sets NaN, and returns nothing. */
  timeAt(slot: number, time: Timestamp): Timestamp | undefined {
    const taken = this.#takenAt(slot);
    const times = this.#times.array;
    time.sampleTime = times[TIMES * slot + SAMPLE_TIME] + taken;
    time.hostTime = times[TIMES * slot + HOST_TIME] + taken / sampleRateOf(this.formatAt(slot));
    return Number.isNaN(time.sampleTime) ? undefined : time;
  }

  /** A view of `frames` samples from `start` on, in each of the first `channels` channels. */
  views(start: number, frames: number, channels: number): Float32Array[] {
    return this.channels.slice(0, channels).map((storage) => storage.view(start, frames));
  }

  /** Faults in the pages of `count` free slots: their labels, and their samples in the ring and in the overhang. */
  touchFree(slot: number, count: number): void {
    this.#counts.touchFree(COUNTS * slot, COUNTS * count);
    this.#times.touchFree(TIMES * slot, TIMES * count);
    for (const storage of this.channels) {
      storage.touchFree(slot, count);
      storage.touchFree(slot + this.#capacity, count);
    }
  }

  #takenAt(slot: number): number {
    return this.#counts.array[COUNTS * slot + TAKEN];
  }

  #setCounts(slot: number, left: number, taken: number, format: number): void {
    const counts = this.#counts.array;
    counts[COUNTS * slot + LEFT] = left;
    counts[COUNTS * slot + TAKEN] = taken;
    counts[COUNTS * slot + LABEL_FORMAT] = format;
  }
}

// ─── The format ──────────────────────────────────────────────────────────────────────────────────────────────────────

/** The header word with the format that the consumer has chosen: all of it, so that one load sees a whole format. */
const FORMAT = COMMON_LINE;

const MAX_CHANNELS = 64;
const MAX_SAMPLE_RATE = 10_000_000;

/** While the consumer is changing the format, the word is the old one negated, which matches no producer's. */
const closed = (word: number): number => -word;

/** The format that holds now. During a change that is still the old one. */
function currentFormat(header: Header): number {
  return Math.abs(header.load(FORMAT));
}

const channelsOf = (word: number): number => (word % MAX_CHANNELS) + 1;
const sampleRateOf = (word: number): number => Math.floor(word / MAX_CHANNELS);

/** Checks a caller's format, and returns it as one word. */
function checkFormat(call: string, format: Format, maxChannels: number): number {
  if (Object(format) !== format) {
    throw new TypeError(mustBe(call, "the format", "like { channels: 2, sampleRate: 48000 }", format));
  }
  const channels = checkWhole(call, "channels", format.channels, 1, maxChannels);
  return checkWhole(call, "sampleRate", format.sampleRate, 1, MAX_SAMPLE_RATE) * MAX_CHANNELS + channels - 1;
}

// ─── Handles ─────────────────────────────────────────────────────────────────────────────────────────────────────────

export interface BlocksOptions extends MemoryOptions {
  /** How many frames the ring holds, from 1 to 2^24. */
  readonly capacity: number;
  /** From 1, the default, to 64. */
  readonly channels?: number;
  /** By default 48000. */
  readonly sampleRate?: number;
  /** The most channels that `changeFormat` may ask for, by default `channels`. */
  readonly maxChannels?: number;
}

function checkSize(call: string, options: BlocksOptions): { capacity: number; maxChannels: number; format: number } {
  checkOptions(call, options);
  const { channels = 1, sampleRate = 48_000, maxChannels = channels } = options;
  const capacity = checkWhole(call, "capacity", options.capacity, 1, MAX_FRAMES);
  const format = checkFormat(call, { channels, sampleRate }, MAX_CHANNELS);
  return { capacity, maxChannels: checkWhole(call, "maxChannels", maxChannels, channels, MAX_CHANNELS), format };
}

/** How many bytes `createRing` takes with these options: a multiple of 128. */
export function bytesNeeded(options: BlocksOptions): number {
  return bytesOf(checkSize("bytesNeeded", options));
}

/** Makes an empty ring. For each frame it takes 8 bytes a channel, and 28 for a label. */
export function createRing(options: BlocksOptions): BlocksHandle {
  const { format, ...size } = checkSize("createRing", options);
  const handle = { ...size, ...createHandle(NAME, bytesOf(size), options) };
  new Header(handle).store(FORMAT, format);
  return handle;
}

/** The writing side, in the format that the ring has now. A ring has one at a time. */
export function attachProducer(handle: BlocksHandle): BlockProducer {
  checkHandle("attachProducer", NAME, handle, bytesOf);
  const header = new Header(handle);
  return new BlockProducer(handle, header, new scheme.Producer(header, handle.capacity));
}

/** The reading side. A ring has one at a time. */
export function attachConsumer(handle: BlocksHandle): BlockConsumer {
  checkHandle("attachConsumer", NAME, handle, bytesOf);
  const header = new Header(handle);
  return new BlockConsumer(handle, header, new scheme.Consumer(header, handle.capacity));
}
