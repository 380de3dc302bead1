/*
 * Interleaved frames on the spare-slot scheme. A slot is a whole frame and the indices count slots, so no frame is ever
 * cut, by a full ring or by the end of storage.
 *
 *   slot    0     1     2     3        2 channels, capacity 3, read = 2, write = 1: full
 *           Lc Rc ·  ·  La Ra Lb Rb
 */
import { mustBe } from "./shared/arguments.js";
import { BulkConsumer } from "./shared/consumer.js";
import type { ElementArrays, ElementValue, NumericElement } from "./shared/elements.js";
import type { Lane } from "./shared/lane.js";
import { Producer } from "./shared/producer.js";
import { type ConsumerSignals, defineRing, type ProducerSignals, type Ring, type RingHandle } from "./shared/ring.js";
import { scheme } from "./spare-slot.js";

export type * from "./shared/types.js";

const MAX_CHANNELS = 1024;

/** One sample for each channel. With one channel, a bare sample. */
export type Frame<E extends NumericElement = "float32"> = ElementArrays[E] | ElementValue<E>;

function checkFrame<E extends NumericElement>(
  call: string,
  lane: Lane<E>,
  frame: ElementArrays[E],
  channels: number,
): void {
  const length = lane.lengthOf(call, frame);
  if (length !== channels) throw new RangeError(mustBe(call, "the frame's length", `${channels}`, length));
}

/** The writing side of a ring of frames. */
class FrameProducer<E extends NumericElement = "float32"> extends Producer<E> {
  /** Queues one frame. False if the ring is full. */
  override push(frame: Frame<E>): boolean {
    if (this.channels === 1 && typeof frame !== "object") return super.push(frame);
    checkFrame("push", this.lane, frame as ElementArrays[E], this.channels);
    return this.write(frame as ElementArrays[E]) === 1;
  }
}

/** The reading side of a ring of frames. Given no target, its calls share one array, which the next of them refills. */
class FrameConsumer<E extends NumericElement = "float32"> extends BulkConsumer<E> {
  readonly #reused = this.lane.allocate(this.channels);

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

  #frameAt(call: string, index: number, target: ElementArrays[E] | undefined): Frame<E> | undefined {
    const { lane, channels } = this;
    if (target !== undefined) checkFrame(call, lane, target, channels);
    const start = this.find(index);
    if (start < 0) return undefined;
    if (target === undefined && channels === 1) return lane.get(start);
    const frame = target ?? this.#reused;
    lane.copyOut(start, frame, 0, channels);
    return frame;
  }
}

export type { FrameConsumer, FrameProducer };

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

export const { createRing, attachProducer, attachConsumer, copyRing, resizeRing } = defineRing<FrameRing>(
  { ...scheme, name: "frames" },
  { maxChannels: MAX_CHANNELS, Producer: FrameProducer, Consumer: FrameConsumer },
);
