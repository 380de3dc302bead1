import type { Random } from "../../spec/random.js";
import { capacitiesFor, longestBlock, type Subject } from "../../spec/subject.js";
import type { CallList } from "./call-list.js";

/** What a workload is given to compose its rounds from. */
export interface WorkloadContext {
  readonly list: CallList;
  readonly random: Random;
  /** The longest chunk or message that may be sent. */
  readonly longest: number;
  /** What the ring really holds. */
  readonly capacity: number;
}

/** A way to use a ring, round after round. */
export interface AllocationWorkload {
  /** Replay tokens are stored with it. */
  readonly id: string;
  /** Completes "it allocates …". */
  readonly text: string;
  /** The capacity to ask for, where the ring allows it. */
  readonly capacity: number;
  /** Gives the function that writes the next round into the list. */
  start(setting: WorkloadContext): () => void;
}

/** How many trips in and out make a round. */
const TRIPS = 1200;
const QUANTUM = 128;
/** Sizes up to this are all seen in the first round. */
const SMALL = 200;
const NEW_SIZES_A_ROUND = 40;

function trip(list: CallList, turn: number, size: number, isRanged = false): void {
  const way = list.ways[turn % list.ways.length];
  list.put(way, size, isRanged);
  list.ask(turn);
  list.take(way, size, isRanged);
}

const fixed: AllocationWorkload = {
  id: "fixed",
  text: "with chunks of one size",
  capacity: 1000,
  start({ list, longest }) {
    // One odd trip first, so that chunks straddle the end of storage whatever the capacity.
    trip(list, 0, 1);
    return () => {
      for (let turn = 0; turn < TRIPS; turn++) trip(list, turn, Math.min(QUANTUM, longest));
    };
  },
};

const varying: AllocationWorkload = {
  id: "varying",
  text: "with chunks of sizes and arrays that it has not seen before",
  capacity: 8000,
  start({ list, random, longest }) {
    const unseen = Array.from({ length: Math.max(0, longest - SMALL) }, (_, index) => SMALL + 1 + index);
    const takeUnseen = (): number | undefined => unseen.splice(random.below(unseen.length), 1)[0];
    // A ring may grow a scratch area while it warms up, so it meets the longest at once.
    for (let turn = 0; turn < list.ways.length; turn++) trip(list, turn, longest);
    return () => {
      list.forgetChunks();
      for (let turn = 0; turn < TRIPS; turn++) {
        const lap = Math.floor(turn / list.ways.length);
        const isNew = lap < NEW_SIZES_A_ROUND && (turn % list.ways.length === 0 || lap % 4 === 0);
        const size = (isNew ? takeUnseen() : undefined) ?? 1 + (lap % Math.min(SMALL, longest));
        trip(list, turn, size, random.below(3) === 0);
      }
    };
  },
};

const edges: AllocationWorkload = {
  id: "edges",
  text: "when it is run full and empty",
  capacity: 24,
  start({ list, random, longest, capacity }) {
    return () => {
      for (let turn = 0; list.steps.length < 3 * TRIPS; turn++) {
        const way = list.ways[turn % list.ways.length];
        const size = random.between(Math.ceil(longest / 4), longest);
        const isSingle = way.put === "push" || way.take === "pop";
        const calls = 2 + Math.ceil(capacity / (isSingle && !list.carriesMessages ? 1 : size));
        for (let call = 0; call < calls; call++) list.put(way, size);
        for (let call = 0; call < 4; call++) list.ask(random.below(64));
        if (random.below(2) === 0) list.discard(random.below(6));
        for (let call = 0; call < calls; call++) list.take(way, size);
        for (let call = 0; call < 4; call++) list.ask(random.below(64));
        list.put(way, 0);
        list.take(way, 0);
      }
    };
  },
};

export const WORKLOADS: readonly AllocationWorkload[] = [fixed, varying, edges];

/** A delay line is never full or empty. */
export function workloadsFor(subject: Subject): readonly AllocationWorkload[] {
  return subject.delay ? [fixed, varying] : WORKLOADS;
}

/** The capacity that the adapter allows which is nearest to the workload's. */
export function capacityFor(subject: Subject, workload: AllocationWorkload): number {
  const wanted = subject.layout === "messages" ? Math.max(128, workload.capacity) : workload.capacity;
  const distance = (capacity: number): number => Math.abs(Math.log(capacity / wanted));
  return capacitiesFor(subject, [wanted]).reduce((best, other) => (distance(other) < distance(best) ? other : best));
}

/** @param capacity What the ring really holds. */
export function longestFor(subject: Subject, capacity: number): number {
  const limit = subject.maxMessage?.(capacity) ?? longestBlock(subject, capacity);
  return Math.max(1, Math.min(limit, Math.ceil(capacity / 2), 4096));
}
