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
import { BlockConsumer } from "./blocks/consumer.js";
import { checkFormat, FORMAT, MAX_CHANNELS } from "./blocks/format.js";
import { BlockProducer } from "./blocks/producer.js";
import { type BlocksHandle, storageBytes } from "./blocks/storage.js";
import { checkOptions, checkWhole } from "./shared/arguments.js";
import { checkHandle, createHandle } from "./shared/handle.js";
import { Header } from "./shared/header.js";
import { scheme } from "./slices.js";

export type { Format, Timestamp } from "../spec/contract.js";
export type { BlockConsumer, BlockProducer, BlocksHandle };

const NAME = "blocks";
const MAX_FRAMES = 2 ** 24;

export interface BlocksOptions {
  /** How many frames the ring holds, from 1 to 2^24. */
  readonly capacity: number;
  /** From 1, the default, to 64. */
  readonly channels?: number;
  /** By default 48000. */
  readonly sampleRate?: number;
  /** The most channels that `changeFormat` may ask for, by default `channels`. */
  readonly maxChannels?: number;
  /** With false the ring uses an ordinary ArrayBuffer and no atomics, and stays in one thread. */
  readonly shared?: boolean;
}

/** Allocates an empty ring. For each frame it takes 8 bytes a channel, and 28 for a label. */
export function createRing(options: BlocksOptions): BlocksHandle {
  checkOptions("createRing", options);
  const { channels = 1, sampleRate = 48_000, maxChannels = channels, shared } = options;
  const capacity = checkWhole("createRing", "capacity", options.capacity, 1, MAX_FRAMES);
  const format = checkFormat("createRing", { channels, sampleRate }, MAX_CHANNELS);
  checkWhole("createRing", "maxChannels", maxChannels, channels, MAX_CHANNELS);
  const handle = { capacity, maxChannels, ...createHandle(NAME, storageBytes({ capacity, maxChannels }), shared) };
  new Header(handle).store(FORMAT, format);
  return handle;
}

/** The writing side, in the format that the ring has now. A ring has one at a time. */
export function attachProducer(handle: BlocksHandle): BlockProducer {
  checkHandle("attachProducer", NAME, handle, storageBytes);
  const header = new Header(handle);
  return new BlockProducer(handle, header, new scheme.Producer(header, handle.capacity));
}

/** The reading side. A ring has one at a time. */
export function attachConsumer(handle: BlocksHandle): BlockConsumer {
  checkHandle("attachConsumer", NAME, handle, storageBytes);
  const header = new Header(handle);
  return new BlockConsumer(handle, header, new scheme.Consumer(header, handle.capacity));
}
