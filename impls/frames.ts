/*
 * Interleaved frames on the spare-slot scheme. A slot is a whole frame and the indices count slots, so no frame is ever
 * cut, by a full ring or by the end of storage.
 *
 *   slot    0     1     2     3        2 channels, capacity 3, read = 2, write = 1: full
 *           Lc Rc ·  ·  La Ra Lb Rb
 */
import type { NumericArray } from "../spec/elements.js";
import { arrayType, type NumericElement } from "./shared/elements.js";
import { FrameConsumer, FrameProducer } from "./shared/frame-sides.js";
import { type ConsumerSignals, defineRing, type ProducerSignals, type Ring, type RingHandle } from "./shared/ring.js";
import { scheme } from "./spare-slot.js";

export type { Frame, FrameConsumer, FrameProducer } from "./shared/frame-sides.js";
export type * from "./shared/types.js";

const MAX_CHANNELS = 1024;

/** The same frames with another number of channels: the first channels stay, and new ones are silent. */
function regroup(samples: NumericArray, from: RingHandle<NumericElement>, channels: number): NumericArray {
  const frames = samples.length / from.channels;
  const result = new (arrayType(from.element))(frames * channels);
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

export const { createRing, attachProducer, attachConsumer, copyRing, resizeRing } = defineRing<FrameRing>(
  { ...scheme, name: "frames" },
  { maxChannels: MAX_CHANNELS, Producer: FrameProducer, Consumer: FrameConsumer, regroup },
);
