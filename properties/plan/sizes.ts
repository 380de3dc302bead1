import { capacitiesFor, channelsFor, hasFrames, type Subject } from "../../spec/subject.js";
import { longestValid } from "../play/messages.js";
import type { Size } from "./plan.js";

/** A message ring needs some bytes for a header, so it is never asked for fewer. */
const FEWEST_BYTES = 16;

/** The whole numbers from `least` to `most`. */
export function range(least: number, most: number): number[] {
  return Array.from({ length: Math.max(0, most - least + 1) }, (_, index) => least + index);
}

/** Sorted, without repeats, and within these bounds. */
export function distinct(numbers: readonly number[], least = 0, most = Infinity): number[] {
  return [...new Set(numbers)].filter((each) => each >= least && each <= most).sort((left, right) => left - right);
}

/** Each number with its two neighbours. */
export function around(...numbers: number[]): number[] {
  return numbers.flatMap((each) => [each - 1, each, each + 1]);
}

/** Those of `wanted` that the ring can be asked for, or its own list. */
export function usableCapacities(ring: Subject, wanted: readonly number[]): number[] {
  if (ring.layout !== "messages") return distinct(capacitiesFor(ring, distinct(wanted, 1)));
  const capacities = capacitiesFor(ring, distinct(wanted, FEWEST_BYTES));
  return distinct(capacities.filter((capacity) => longestValid(ring, capacity) >= 0));
}

/** The `count` smallest capacities at which the ring holds different amounts. */
export function smallestCapacities(ring: Subject, count: number): number[] {
  const byHolds = new Map<number, number>();
  for (const capacity of usableCapacities(ring, [...range(1, 64), 128, 256])) {
    if (!byHolds.has(ring.holds(capacity))) byHolds.set(ring.holds(capacity), capacity);
  }
  const [smallest] = byHolds.keys();
  // A ring that rounds up grows fast, and the sweeps that use these grow with the square of the capacity.
  const most = Math.max(smallest * 2, count + 1);
  return [...byHolds]
    .slice(0, count)
    .flatMap(([holds, capacity], index) => (index < 2 || holds <= most ? capacity : []));
}

/** The smallest capacity that the ring can be asked for and that holds `frames`, or failing that its largest. */
export function capacityHolding(ring: Subject, frames: number): number {
  const capacities = usableCapacities(ring, [frames, frames + 1, frames + 16, 2 * frames + 16, frames + 256]);
  return capacities.find((capacity) => ring.holds(capacity) >= frames) ?? capacities[capacities.length - 1];
}

/** The least that the ring can be made to hold. */
export function leastHeld(ring: Subject): number {
  return ring.holds(capacityHolding(ring, 1));
}

export function channelCounts(ring: Subject): number[] {
  return distinct(channelsFor(ring, range(1, 8)));
}

/** A size with one of the ring's channel counts: the fewest, or the one whose turn it is among the `among` fewest. */
export function sizeOf(ring: Subject, capacity: number, turn = 0, among = Infinity): Size {
  if (!hasFrames(ring)) return { capacity };
  const counts = channelCounts(ring).slice(0, among);
  return { capacity, channels: counts[turn % counts.length] };
}

/** The same size with this many of each side that the ring may have several of. */
export function withSides(ring: Subject, size: Size, sides: number): Size {
  const { threads } = ring;
  return {
    ...size,
    ...(sides > 1 && (threads === "mpsc" || threads === "mpmc") && { producers: sides }),
    ...(sides > 1 && (threads === "mpmc" || threads === "broadcast") && { consumers: sides }),
  };
}
