import { capacitiesFor, type Subject } from "../../../spec/subject.js";
import { call } from "../ring/calls.js";
import type { ScenarioSize } from "../ring/target.js";
import type { Bounds } from "./effort.js";
import type { Turn } from "./scenario.js";
import { longestMessage } from "./vocabulary.js";

/** Where a ring stands when its threads begin to race. */
export interface Start {
  /** How many frames, or bytes of messages, have gone through it. */
  readonly position: number;
  /** How many frames are in it. */
  readonly fill: number;
}

const SMALL_CAPACITIES = [1, 2, 3, 4, 5, 8, 16, 32, 64, 128, 256, 512, 1024];
const MESSAGE_CAPACITIES = [32, 64, 128, 256, 512, 1024];
/** Up to this capacity every position is tried. */
const SMALL = 4;

function bySize(ring: Subject, wanted: readonly number[]): number[] {
  const allowed = capacitiesFor(ring, wanted).sort((one, other) => ring.holds(one) - ring.holds(other) || other - one);
  const distinct = allowed.filter(
    (capacity, index) => index === 0 || ring.holds(capacity) > ring.holds(allowed[index - 1]),
  );
  return ring.layout === "messages"
    ? distinct.filter((capacity) => longestMessage(ring, ring.holds(capacity)) > 0)
    : distinct;
}

/** The capacities to request: those that hold no more than the bound, or else the smallest that there is. */
export function smallCapacities(ring: Subject, bounds: Bounds): number[] {
  const all = bySize(ring, ring.layout === "messages" ? MESSAGE_CAPACITIES : SMALL_CAPACITIES);
  return all.filter((capacity, index) => index === 0 || ring.holds(capacity) <= bounds.capacity);
}

/** A capacity for two chunks of this length, or the nearest that the ring has. */
export function capacityForChunks(ring: Subject, unit: number): number | undefined {
  const isMessages = ring.layout === "messages";
  const all = bySize(ring, isMessages ? [1024, 4096] : [2 * unit, 2 * unit + 1]);
  const fits = (held: number): boolean => (isMessages ? longestMessage(ring, held) >= unit : held >= 2 * unit);
  return all.find((capacity) => fits(ring.holds(capacity))) ?? all.at(-1);
}

/** A ring with a spare slot has one position more than it holds frames. A large one starts only near its end. */
export function startsFor(ring: Subject, capacity: number, bounds: Bounds): Start[] {
  const upTo = (last: number, step = 1): number[] =>
    Array.from({ length: Math.floor(last / step) + 1 }, (_, index) => index * step);
  const positions =
    ring.layout === "messages"
      ? upTo(capacity, Math.ceil(capacity / (bounds.everyFill ? 32 : 2 * bounds.capacity)))
      : capacity <= SMALL
        ? upTo(capacity)
        : [0, capacity - 1, capacity];
  const partly = bounds.everyFill && capacity <= SMALL ? upTo(capacity).slice(1, -1) : capacity > 1 ? [1] : [];
  return positions.flatMap((position, index) => {
    const hasPartly = bounds.everyFill || index === positions.length - 2;
    return [0, capacity, ...(hasPartly ? partly : [])].map((fill) => ({ position, fill }));
  });
}

/** The lengths of messages that come to about `position` bytes with their headers. */
function messagesUpTo(position: number, longest: number): number[] {
  const HEADER_BYTES = 4;
  const lengths: number[] = [];
  for (let left = position; left >= HEADER_BYTES; left -= HEADER_BYTES + (lengths.at(-1) as number)) {
    lengths.push(Math.min(left - HEADER_BYTES, longest));
  }
  return lengths;
}

/** The calls that take a new ring to a start. */
export function setupFor(ring: Subject, size: ScenarioSize, { position, fill }: Start): Turn[] {
  const readers = ring.threads === "broadcast" ? size.consumers : 1;
  const drains = (count: number): Turn[] =>
    Array.from({ length: readers }, (_, index) => [size.producers + index, call("drain", count)]);
  const send = ring.offers.producer.includes("push") ? "push" : "writeMessage";
  const lap: Turn[] =
    ring.layout === "messages"
      ? messagesUpTo(position, longestMessage(ring, ring.holds(size.capacity))).flatMap((length) => [
          [0, call(send, length)] as const,
          ...drains(2),
        ])
      : [[0, call("fill", position)], ...drains(position)];
  return [...(position > 0 ? lap : []), ...(fill > 0 ? [[0, call("fill", fill)] as const] : [])];
}
