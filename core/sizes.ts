import { layoutOf } from "../spec/layouts.js";
import { capacitiesFor, channelsFor, longestMessage, type Subject } from "../spec/subject.js";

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

/** Those of `wanted` that the ring can be asked for, or its own list. */
export function usableCapacities(ring: Subject, wanted: readonly number[]): number[] {
  if (!layoutOf(ring).hasLengths) return distinct(capacitiesFor(ring, distinct(wanted, 1)));
  const capacities = capacitiesFor(ring, distinct(wanted, FEWEST_BYTES));
  return distinct(capacities.filter((capacity) => longestMessage(ring, ring.holds(capacity)) >= 0));
}

export function channelCounts(ring: Subject): number[] {
  return distinct(channelsFor(ring, range(1, 8)));
}

/** Of the capacities that the ring allows, the nearest to the one that is wanted. */
export function nearestCapacity(ring: Subject, wanted: number): number | undefined {
  const distance = (capacity: number): number => Math.abs(Math.log(capacity / wanted));
  return capacitiesFor(ring, [wanted]).sort((one, other) => distance(one) - distance(other))[0];
}

/** About this share of the items, and at least one. */
export function evenSample<Item>(items: readonly Item[], share: number): Item[] {
  // Multiples of the golden ratio spread evenly, and fall in step with none of the loops that made the list.
  return items.filter((_, index) => ((index + 1) * 0.618_033_988_75) % 1 < share || index === items.length >> 1);
}
