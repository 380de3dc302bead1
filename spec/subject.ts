import type { RingFunctions, RingRequest, Traits } from "./adapter.js";
import type { CallName } from "./calls.js";
import type { Shape } from "./chunks.js";
import type { Consumer, Producer } from "./contract.js";
import { layoutOf } from "./layouts.js";

/** The calls that a ring's sides were seen to have. */
export interface Offers {
  readonly producer: readonly CallName[];
  readonly consumer: readonly CallName[];
  /** Those of the calls that were seen to give a promise. Any other may still give one. */
  readonly promises?: readonly CallName[];
  /** At one channel, `push` on this interleaved or planar ring wants a bare sample and not an array of one. */
  readonly bareFrames: boolean;
}

/** A valid adapter, with the default of each trait filled in. */
export interface CheckedAdapter extends Traits, RingFunctions {
  readonly name: string;
  readonly description?: string;
  /** The labels of its variants. */
  readonly variants: readonly string[];
}

/** The ring under test, as every stage sees it. */
export interface Subject extends CheckedAdapter {
  readonly offers: Offers;
}

/** The size of one ring, as a stage chooses it. */
export interface RingSize {
  /** As requested: the ring may hold more or less. */
  readonly capacity: number;
  readonly channels?: number;
  readonly producers?: number;
  readonly consumers?: number;
  readonly sampleRate?: number;
}

/** One ring with all its sides attached in this thread. */
export interface OpenRing {
  readonly handle: unknown;
  /** What the ring really holds. */
  readonly capacity: number;
  readonly shape: Shape;
  readonly producers: readonly Producer[];
  readonly consumers: readonly Consumer[];
}

export function hasFrames(ring: Pick<Traits, "layout">): boolean {
  return layoutOf(ring).hasChannels;
}

/** Whether `push` takes a sample, and not an array with one for each channel. */
export function pushesSamples(ring: Pick<Subject, "layout" | "offers">, channels: number): boolean {
  return hasFrames(ring) ? channels === 1 && ring.offers.bareFrames : !layoutOf(ring).hasLengths;
}

/** The longest message that it cannot be a mistake to offer. Gets the real capacity. */
export function longestMessage(ring: Traits, capacity: number): number {
  return ring.maxMessage?.(capacity) ?? Math.floor(capacity / 4);
}

/** Those of `wanted` that the adapter allows and at which it holds something, or its own list if it has one. */
export function capacitiesFor(traits: Traits, wanted: readonly number[]): number[] {
  return (traits.capacities ?? wanted).filter((capacity) => traits.holds(capacity) >= 1);
}

/** The channel counts to try: `wanted`, or the adapter's own list if it has one. */
export function channelsFor(traits: Traits, wanted: readonly number[]): readonly number[] {
  return hasFrames(traits) ? (traits.channels ?? wanted) : [1];
}

export function requestFor(traits: Traits, size: RingSize): RingRequest {
  const { capacity, channels = channelsFor(traits, [1])[0], producers = 1, consumers = 1 } = size;
  const sampleRate = size.sampleRate ?? traits.sampleRates?.[0];
  return { capacity, element: traits.element, channels, producers, consumers, ...(sampleRate && { sampleRate }) };
}

/** The most frames that one step of a `delay` ring may write and then read. Gets the real capacity. */
export function longestBlock(traits: Traits, capacity: number): number {
  return traits.maxBlock?.(capacity) ?? capacity;
}

/** Attaches every side. Each gets its own clone of the handle, as it would in a thread of its own. */
export function attachAll(adapter: CheckedAdapter, handle: unknown, request: RingRequest): OpenRing {
  const carried = (): unknown => (adapter.threads === "none" ? handle : structuredClone(handle));
  return {
    handle,
    capacity: adapter.holds(request.capacity),
    shape: { element: adapter.element, layout: adapter.layout, channels: request.channels },
    producers: Array.from({ length: request.producers }, (_, index) => adapter.attachProducer(carried(), index)),
    consumers: Array.from({ length: request.consumers }, (_, index) => adapter.attachConsumer(carried(), index)),
  };
}

export function openRing(adapter: CheckedAdapter, size: RingSize): OpenRing {
  const request = requestFor(adapter, size);
  return attachAll(adapter, adapter.createRing({ ...request }), request);
}

/** Whether a producer's `available` is a promise. Room for messages has no fixed unit, and a ring that overwrites or grows always has some. */
export function promisesRoom(ring: Subject): boolean {
  return !layoutOf(ring).hasLengths && ring.whenFull !== "overwrite" && ring.whenFull !== "grow";
}
