import type { Flow } from "../flow/flow.js";
import { steadyLength } from "../flow/message-flow.js";
import type { FlowSource } from "../flow/source.js";
import { type Changes, countDifferences, findChanges } from "./cells.js";
import type { Counter } from "./counter.js";
import type { Snapshot, Surveyor } from "./snapshot.js";

/** What watching a ring of one size has shown. */
export interface Study extends Changes {
  /** A number of frames after which the ring is at the same slot again. */
  readonly lap: number;
  /** The large numbers that it keeps and never changes. One may be where it sets its counters back. */
  readonly constants: readonly bigint[];
  /** Part of its state could not be seen. */
  readonly isPartial: boolean;
}

/** By the end of this lap the ring is as full as it will get, and every slot has been used. */
export const SETTLED_LAP = 2;

const SUCCESSIVE = 5;
/** Unevenly spaced at the end, so that whatever goes round is seen to come back. */
const WATCHED_LAPS = [2, 3, 4, 5, 6, 11];
const LATE_LAP = 18;
/** Enough for a counter to carry out of its lowest byte, which shows its byte order. */
const LEAST_FRAMES = 300;

/** A delay line may keep room for a long block beside its delay. */
const MOST_SPARE_SLOTS = 8192;
const MOST_SLOTS_FOR_TWO_LAPS = 32;

/** What a message's header and padding may add to its length. */
const OVERHEADS = [4, 8, 2, 1, 12, 20];
const MOST_MESSAGES_A_LAP = 20_000;

function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(least));
}

function commonDivisor(one: number, other: number): number {
  return other === 0 ? one : commonDivisor(other, one % other);
}

/** Twice each number of slots that the ring may have, since some indices run over two rounds. */
function frameLaps({ holds, size }: FlowSource, used: Snapshot): number[] {
  const samples = holds * size.channels;
  const stored = new Set([...used.numbers.values()].map(({ value }) => value));
  // A much longer array is taken for the storage only if the ring also keeps its length.
  const isLikely = (length: number): boolean => length <= 4 * samples + (stored.has(length) ? MOST_SPARE_SLOTS : 4);
  const lengths = [...used.lengths].filter((length) => length > holds && isLikely(length));
  const slots = [holds, holds + 1, size.capacity, powerOfTwoFrom(holds + 1), samples + 1, ...lengths.slice(0, 4)];
  // A ring may keep one position over its slots and another over one more. Both come round only after their product.
  const both = holds <= MOST_SLOTS_FOR_TWO_LAPS ? [holds * (holds + 1)] : [];
  return [...slots, ...both].filter((count) => count >= holds).map((count) => 2 * count);
}

/** Records either run over the end of storage, or skip what is left of it. */
function messageLaps({ subject, holds }: FlowSource): number[] {
  const length = steadyLength(subject, holds);
  const counts = OVERHEADS.flatMap((overhead) =>
    [holds, holds + 1, holds - 1].flatMap((bytes) => [
      bytes / commonDivisor(bytes, length + overhead),
      Math.floor(bytes / (length + overhead)),
    ]),
  );
  return counts.filter((count) => count > 0 && count <= MOST_MESSAGES_A_LAP).map((count) => 2 * count * length);
}

/** It only looked like a counter because the lap is not its own: it has wrapped already, and at no power of two. */
function isIndex({ wrap }: Counter, lap: number): boolean {
  return wrap !== undefined && wrap.modulus <= 4 * lap && (wrap.modulus & (wrap.modulus - 1n)) !== 0n;
}

/** Watches rings while data flows through them, and finds their counters. */
export class Watcher {
  /** @param advance Moves a flow on. It stands guard, since the ring may never return. */
  constructor(
    private readonly surveyor: Surveyor,
    private readonly advance: (flow: Flow, frames: number, times: number) => void,
  ) {}

  study(source: FlowSource): Study {
    const lap = this.#findLap(source);
    const flow = source.open(1);
    const late = Math.max(LATE_LAP, Math.ceil(LEAST_FRAMES / lap));
    const laps = [...WATCHED_LAPS, late, Math.ceil(1.5 * late)];
    const snapshots = laps.map((count) => this.#snapshotAt(flow, lap, count));
    const largestStep = BigInt(16 * lap * source.size.channels);
    const changes = findChanges({ snapshots, laps: laps.map(BigInt), successive: SUCCESSIVE, largestStep });
    const last = snapshots[snapshots.length - 1];
    const constants = [...snapshots[0].numbers]
      .filter(([name, { value }]) => value > 0xff && value < 2 ** 53 && last.numbers.get(name)?.value === value)
      .map(([, { value }]) => BigInt(Math.floor(Number(value))));
    const counters = changes.counters.every((counter) => isIndex(counter, lap)) ? [] : changes.counters;
    return { ...changes, counters, lap, constants, isPartial: snapshots.some((snapshot) => snapshot.isPartial) };
  }

  /** With data that repeats every lap, the right lap leaves slots and indices as they were, and only counters differ. */
  #findLap(source: FlowSource): number {
    const isMessages = source.subject.layout === "messages";
    const laps = isMessages ? messageLaps(source) : frameLaps(source, this.#snapshotAt(source.open(), source.holds, 2));
    let best = { lap: 2 * source.holds, differences: Infinity };
    for (const lap of new Set(laps)) {
      const flow = source.open(lap);
      const before = this.#snapshotAt(flow, lap, SETTLED_LAP);
      const differences = countDifferences(before, this.#snapshotAt(flow, lap, SETTLED_LAP + 1));
      if (differences < best.differences) best = { lap, differences };
      if (differences === 0) break;
    }
    return best.lap;
  }

  #snapshotAt(flow: Flow, lap: number, laps: number): Snapshot {
    this.advance(flow, lap, laps - flow.written / lap);
    return this.surveyor.snapshot(flow.ring);
  }
}
