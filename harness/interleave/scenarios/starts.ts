import { drainOf, fillOf } from "../../../core/racing-scenario.js";
import { range } from "../../../core/sizes.js";
import { layoutOf } from "../../../spec/layouts.js";
import type { Op } from "../../../spec/op.js";
import { capacitiesFor, longestMessage, type RingSize, type Subject } from "../../../spec/subject.js";
import type { SearchBounds } from "./effort.js";

/** Where a ring stands when its threads begin to race. */
export interface RingStart {
  /** How many frames, or bytes of messages, have gone through it. */
  readonly position: number;
  /** How many frames are in it. */
  readonly fill: number;
}

const SMALL_CAPACITIES = [1, 2, 3, 4, 5, 6, 7, 8, 16, 32, 64, 128, 256, 512, 1024];
const MESSAGE_CAPACITIES = [32, 64, 128, 256, 512, 1024];
/** Up to this capacity every position is tried. */
const SMALL = 4;
const HEADER_BYTES = 4;

function bySize(ring: Subject, wanted: readonly number[]): number[] {
  const allowed = capacitiesFor(ring, wanted).sort((one, other) => ring.holds(one) - ring.holds(other) || other - one);
  return allowed
    .filter((capacity, index) => index === 0 || ring.holds(capacity) > ring.holds(allowed[index - 1]))
    .filter((capacity) => !layoutOf(ring).hasLengths || longestMessage(ring, ring.holds(capacity)) > 0);
}

/** The capacities to request: those that hold no more than `most`, or else the smallest that there is. */
export function smallCapacities(ring: Subject, most: number): number[] {
  const all = bySize(ring, layoutOf(ring).hasLengths ? MESSAGE_CAPACITIES : SMALL_CAPACITIES);
  return all.filter((capacity, index) => index === 0 || ring.holds(capacity) <= most);
}

/** A capacity for two chunks of this length, or the nearest that the ring has. */
export function capacityForChunks(ring: Subject, unit: number): number | undefined {
  const { hasLengths } = layoutOf(ring);
  const all = bySize(ring, hasLengths ? [1024, 4096] : [2 * unit, 2 * unit + 1]);
  const fits = (held: number): boolean => (hasLengths ? longestMessage(ring, held) >= unit : held >= 2 * unit);
  return all.find((capacity) => fits(ring.holds(capacity))) ?? all.at(-1);
}

/** A ring with a spare slot has one position more than it holds frames. A large one starts only near its end. */
export function startsFor(ring: Subject, capacity: number, bounds: SearchBounds): RingStart[] {
  const { hasLengths } = layoutOf(ring);
  const step = hasLengths ? Math.ceil(capacity / (bounds.everyFill ? 32 : 2 * bounds.capacity)) : 1;
  const positions =
    hasLengths || capacity <= SMALL
      ? range(0, Math.floor(capacity / step)).map((index) => index * step)
      : [0, capacity - 1, capacity];
  const partly = range(1, Math.min(capacity - 1, bounds.everyFill && capacity <= SMALL ? SMALL : 1));
  return positions.flatMap((position, index) => {
    const hasPartly = bounds.everyFill || index === positions.length - 2;
    return [0, capacity, ...(hasPartly ? partly : [])].map((fill) => ({ position, fill }));
  });
}

/** The calls that take a new ring to a start. */
export function setupFor(ring: Subject, size: RingSize, { position, fill }: RingStart): Op[] {
  const held = ring.holds(size.capacity);
  const { hasLengths } = layoutOf(ring);
  const readers = range(0, ring.threads === "broadcast" ? (size.consumers ?? 1) - 1 : 0);
  const calls: Op[] = [];
  for (let left = position; left >= (hasLengths ? HEADER_BYTES : 1); ) {
    const count = hasLengths ? 1 : Math.min(left, held);
    const length = Math.min(left - HEADER_BYTES, longestMessage(ring, held));
    // One take more gives back the room of a message that was lent out.
    const takes = count + Number(hasLengths && ring.whenShort !== "block");
    calls.push({ ...fillOf(ring, count, held), ...(hasLengths && { length }) });
    calls.push(...readers.map((by) => drainOf(ring, takes, by)));
    left -= hasLengths ? HEADER_BYTES + length : count;
  }
  // Only the ring knows how many messages fit, and one too many would wait.
  const most = hasLengths && ring.whenFull === "block" ? 1 : fill;
  return fill > 0 ? [...calls, fillOf(ring, most, held)] : calls;
}
