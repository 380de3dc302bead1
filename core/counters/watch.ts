import { ForeignBytes, type NativeLayout, nativeLayoutOf } from "./addresses.js";
import { countDifferences } from "./cells.js";
import type { CounterFinder } from "./finder.js";
import type { StateSnapshot } from "./snapshot.js";
import type { TrafficPlan } from "./traffic/plan.js";
import { inLaps } from "./traffic/steady.js";
import type { Traffic } from "./traffic/traffic.js";

/** By the end of this lap the ring is as full as it will get, and every slot has been used. */
export const SETTLED_LAP = 2;

/** The ranges of counters that can be run through, and the most frames that this may take. */
const NARROW_RANGES = [2 ** 8, 2 ** 16];
const LONGEST_CYCLE = 2 ** 20;

/** The ring misbehaved while it was being watched. */
class Misbehaved extends Error {}

/** One ring, and its state at the ends of some laps. */
interface WatchedRing {
  readonly traffic: Traffic;
  /** Without the foreign bytes. */
  readonly snapshots: readonly StateSnapshot[];
  /** Only a native ring has any. */
  readonly foreign?: ForeignBytes;
}

export function commonDivisor(one: number, other: number): number {
  return other === 0 ? one : commonDivisor(other, one % other);
}

/** Gives what some watching gives, or undefined if a ring misbehaved. */
export async function unlessMisbehaved<T>(watching: Promise<T>): Promise<T | undefined> {
  try {
    return await watching;
  } catch (error) {
    if (error instanceof Misbehaved) return undefined;
    throw error;
  }
}

export async function snapshotAt(
  finder: CounterFinder,
  traffic: Traffic,
  lap: number,
  laps: number,
): Promise<StateSnapshot> {
  if (!(await finder.runs(traffic, inLaps(traffic, lap, laps - traffic.written / lap)))) throw new Misbehaved();
  return finder.reader.snapshot(traffic.ring);
}

/**
 * Runs a new ring to the end of each of `laps`. A native one is run twice, to find its addresses.
 *
 * @param period After how many frames the data repeats.
 */
export async function watchRing(
  finder: CounterFinder,
  plan: TrafficPlan,
  { lap, laps, period }: { readonly lap: number; readonly laps: readonly number[]; readonly period: number },
): Promise<WatchedRing> {
  const watchOne = async (): Promise<WatchedRing & { layout?: NativeLayout }> => {
    const traffic = finder.open(plan, period);
    const layout = nativeLayoutOf(traffic.ring.handle);
    const snapshots = layout ? [finder.reader.snapshot(traffic.ring)] : [];
    for (const count of laps) snapshots.push(await snapshotAt(finder, traffic, lap, count));
    return { traffic, snapshots, layout };
  };
  const first = await watchOne();
  if (!first.layout) return first;
  const { traffic, snapshots } = await watchOne();
  const foreign = new ForeignBytes(first.layout);
  foreign.learn(first.snapshots, snapshots);
  for (const snapshot of snapshots) foreign.hideIn(snapshot);
  return { traffic, snapshots: snapshots.slice(1), foreign };
}

/**
 * The range, of 8 or 16 bits, that takes a ring back to the very state that it was in, if one does. It then has nothing
 * wider that grows, however its counters are laid out.
 */
export async function rangeOfCycle(finder: CounterFinder, plan: TrafficPlan, lap: number): Promise<number | undefined> {
  for (const range of NARROW_RANGES) {
    const more = range / commonDivisor(range, lap);
    if (more * lap > LONGEST_CYCLE) break;
    const laps = [SETTLED_LAP, SETTLED_LAP + more];
    const watched = await unlessMisbehaved(watchRing(finder, plan, { lap, laps, period: 1 }));
    if (!watched || watched.snapshots.some(({ isPartial }) => isPartial)) break;
    const [before, after] = watched.snapshots;
    if (sizeOf(before) === sizeOf(after) && countDifferences(before, after) === 0) return range;
  }
  return undefined;
}

function sizeOf({ numbers, memories }: StateSnapshot): number {
  return [...memories.values()].reduce((sum, { bytes }) => sum + bytes.length, numbers.size);
}
