/*
 * Interleaved frames on the spare-slot scheme. A slot is a whole frame and the indices count slots, so no frame is ever
 * cut, by a full ring or by the end of storage.
 *
 *   slot    0     1     2     3        2 channels, capacity 3, read = 2, write = 1: full
 *           Lc Rc ·  ·  La Ra Lb Rb
 */
import type { NumericArray } from "../spec/elements.js";
import {
  allocate,
  BulkConsumer,
  checkFrames,
  type ConsumerSignals,
  defineRing,
  type ElementArrays,
  type ElementValue,
  mustBe,
  type NumericElement,
  Producer,
  type ProducerSignals,
  type Ring,
  type RingHandle,
  Storage,
} from "./shared.js";
import { scheme } from "./spare-slot.js";

export type * from "./types.js";

const MAX_CHANNELS = 1024;

/** One sample for each channel. With one channel, a bare sample. */
export type Frame<E extends NumericElement = "float32"> = ElementArrays[E] | ElementValue<E>;

function checkFrame<E extends NumericElement>(
  call: string,
  storage: Storage<E>,
  frame: ElementArrays[E],
  channels: number,
): void {
  const length = storage.lengthOf(call, frame);
  if (length !== channels) throw new RangeError(mustBe(call, "the frame's length", `${channels}`, length));
}

/** The writing side of a ring of frames. */
export class FrameProducer<E extends NumericElement = "float32"> extends Producer<E> {
  /** Queues one frame. False if the ring is full. */
  override push(frame: Frame<E>): boolean {
    if (this.channels === 1 && typeof frame !== "object") return super.push(frame);
    checkFrame("push", this.storage, frame as ElementArrays[E], this.channels);
    return this.write(frame as ElementArrays[E]) === 1;
  }

  protected override _framesIn(call: string, array: ElementArrays[E], count: number | undefined): number {
    return checkFrames(call, this.storage.lengthOf(call, array), this.channels, count);
  }
}

/** The reading side of a ring of frames. Given no target, its calls share one array, which the next of them refills. */
export class FrameConsumer<E extends NumericElement = "float32"> extends BulkConsumer<E> {
  readonly #reused = allocate(this.element, this.channels);

  /** Takes the oldest frame. Undefined if the ring is empty. */
  pop(): Frame<E> | undefined;
  pop(target: ElementArrays[E]): ElementArrays[E] | undefined;
  pop(target?: ElementArrays[E]): Frame<E> | undefined {
    const frame = this.#frameAt("pop", 0, target);
    if (frame !== undefined) this.cursor.advance(1);
    return frame;
  }

  /** The oldest frame, which stays queued. */
  peek(): Frame<E> | undefined;
  peek(target: ElementArrays[E]): ElementArrays[E] | undefined;
  peek(target?: ElementArrays[E]): Frame<E> | undefined {
    return this.#frameAt("peek", 0, target);
  }

  /** A queued frame: `at(0)` is the oldest. Undefined outside the contents. */
  at(index: number): Frame<E> | undefined;
  at(index: number, target: ElementArrays[E]): ElementArrays[E] | undefined;
  at(index: number, target?: ElementArrays[E]): Frame<E> | undefined {
    return this.#frameAt("at", index, target);
  }

  protected override _framesIn(call: string, array: ElementArrays[E], count: number | undefined): number {
    return checkFrames(call, this.storage.lengthOf(call, array), this.channels, count);
  }

  #frameAt(call: string, index: number, target: ElementArrays[E] | undefined): Frame<E> | undefined {
    const { storage, channels } = this;
    if (target !== undefined) checkFrame(call, storage, target, channels);
    const start = this._find(index);
    if (start < 0) return undefined;
    if (target === undefined && channels === 1) return storage.get(start);
    const frame = target ?? this.#reused;
    storage.copyOut(start, frame, 0, channels);
    return frame;
  }
}

/** The same frames with another number of channels: the first channels stay, and new ones are silent. */
function regroup(samples: NumericArray, from: RingHandle<NumericElement>, channels: number): NumericArray {
  const frames = samples.length / from.channels;
  const result = allocate(from.element, frames * channels);
  for (let channel = 0; channel < Math.min(channels, from.channels); channel++) {
    for (let frame = 0; frame < frames; frame++) {
      result[frame * channels + channel] = samples[frame * from.channels + channel];
    }
  }
  return result;
}

/** What `createRing` and `resizeRing` take beyond the usual options. */
export interface ChannelsOption {
  /** How many samples make a frame, from 1 to 1024. A resize keeps the first channels, and makes new ones silent. */
  readonly channels?: number;
}

interface FrameRing extends Omit<Ring<ChannelsOption, ChannelsOption>, "attachProducer" | "attachConsumer"> {
  attachProducer<E extends NumericElement, F extends boolean, W extends boolean, C extends boolean>(
    handle: RingHandle<E, F, W, C>,
  ): FrameProducer<E> & ProducerSignals<F, W, C>;
  attachConsumer<E extends NumericElement, W extends boolean, C extends boolean>(
    handle: RingHandle<E, boolean, W, C>,
  ): FrameConsumer<E> & ConsumerSignals<W, C>;
}

export const { createRing, bytesNeeded, attachProducer, attachConsumer, copyRing, resizeRing } = defineRing<FrameRing>(
  { ...scheme, name: "frames" },
  { maxChannels: MAX_CHANNELS, Producer: FrameProducer, Consumer: FrameConsumer, regroup },
);
