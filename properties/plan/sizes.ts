import type { ScenarioSize } from "../../core/scenario.js";
import { channelCounts, range, usableCapacities } from "../../core/sizes.js";
import { hasFrames, type Subject } from "../../spec/subject.js";

/** Each number with its two neighbours. */
export function around(...numbers: number[]): number[] {
  return numbers.flatMap((each) => [each - 1, each, each + 1]);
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

/** A size with one of the ring's channel counts: the fewest, or the one whose turn it is among the `among` fewest. */
export function sizeOf(ring: Subject, capacity: number, turn = 0, among = Infinity): ScenarioSize {
  if (!hasFrames(ring)) return { capacity };
  const counts = channelCounts(ring).slice(0, among);
  return { capacity, channels: counts[turn % counts.length] };
}

/** The same size with this many of each side that the ring may have several of. */
export function withSides(ring: Subject, size: ScenarioSize, sides: number): ScenarioSize {
  const { threads } = ring;
  return {
    ...size,
    ...(sides > 1 && (threads === "mpsc" || threads === "mpmc") && { producers: sides }),
    ...(sides > 1 && (threads === "mpmc" || threads === "broadcast") && { consumers: sides }),
  };
}
