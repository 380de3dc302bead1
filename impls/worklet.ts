/*
 * Planar float32 audio: a lane for each channel, and one pair of indices, those of `slices`, for all of them. A frame
 * is the same slot of every lane, so it is published whole, and a quantum moves by one straight copy a channel.
 *
 *   slot    0  1  2  3        capacity 4, three frames queued from slot 2 on
 *   left    Lc ·  La Lb
 *   right   Rc ·  Ra Rb
 */
import { AudioConsumer } from "./audio/consumer.js";
import { Counters, FLUSH_STEPS } from "./audio/counters.js";
import { type AudioHandle, type AudioRingOptions, bytesOf, checkAudioHandle, NAME } from "./audio/layout.js";
import { AudioProducer } from "./audio/producer.js";
import { checkOptions, checkWhole, MAX_CAPACITY, mustBe } from "./shared/arguments.js";
import { createHandle } from "./shared/handle.js";
import { Header } from "./shared/header.js";
import type { ConsumerSignals, ProducerSignals } from "./shared/ring.js";
import { CONSUMER, checkSignals, PRODUCER, withSignals } from "./shared/signals.js";
import { scheme } from "./slices.js";

export type { CloseCalls, FlushCalls, WaitCalls } from "./shared/signals.js";
export type { AudioConsumer, AudioHandle, AudioProducer, AudioRingOptions };

const MAX_CHANNELS = 1024;

/** Allocates an empty ring of `capacity` frames. */
export function createRing<F extends boolean = false, W extends boolean = false, C extends boolean = false>(
  options: AudioRingOptions<F, W, C>,
): AudioHandle<NoInfer<F>, NoInfer<W>, NoInfer<C>> {
  checkOptions("createRing", options);
  const { element = "float32", channels = 1, shared } = options;
  if (element !== "float32") {
    throw new TypeError(
      mustBe("createRing", "element", "float32", element, "For int16, use writeInt16 and readInt16."),
    );
  }
  checkWhole("createRing", "channels", channels, 1, MAX_CHANNELS);
  const capacity = checkWhole("createRing", "capacity", options.capacity, 1, Math.floor(MAX_CAPACITY / channels));
  const size = { capacity, channels };
  return { ...size, ...checkSignals(options), ...createHandle(NAME, bytesOf(size), shared) } as AudioHandle<F, W, C>;
}

/** The writing side. A ring has one at a time. */
export function attachProducer<F extends boolean, W extends boolean, C extends boolean>(
  handle: AudioHandle<F, W, C>,
): AudioProducer & ProducerSignals<F, W, C> {
  checkAudioHandle("attachProducer", handle);
  const header = new Header(handle);
  const plain = new scheme.Producer(header, handle.capacity);
  const producer = withSignals(PRODUCER, header, handle, plain, (cursor) => new AudioProducer(cursor, handle));
  const { flush } = producer;
  if (flush) {
    const counters = new Counters(header);
    producer.flush = () => {
      counters.add(FLUSH_STEPS, 1);
      flush.call(producer);
      counters.add(FLUSH_STEPS, 1);
    };
  }
  return producer as AudioProducer & ProducerSignals<F, W, C>;
}

/** The reading side. A ring has one at a time. */
export function attachConsumer<W extends boolean, C extends boolean>(
  handle: AudioHandle<boolean, W, C>,
): AudioConsumer & ConsumerSignals<W, C> {
  checkAudioHandle("attachConsumer", handle);
  const header = new Header(handle);
  const plain = new scheme.Consumer(header, handle.capacity);
  const consumer = withSignals(CONSUMER, header, handle, plain, (cursor) => new AudioConsumer(cursor, handle));
  return consumer as AudioConsumer & ConsumerSignals<W, C>;
}
