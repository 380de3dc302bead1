import type { AllocationRun } from "../../core/replay/realtime.js";
import { nearestCapacity } from "../../core/sizes.js";
import { layoutOf } from "../../spec/layouts.js";
import { isSingle } from "../../spec/offered.js";
import type { Random } from "../../spec/random.js";
import { longestBlock, type Subject } from "../../spec/subject.js";
import type { CallList, TransferPair } from "./call-list.js";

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
  readonly id: AllocationRun["workload"];
  /** Completes "it allocates …". */
  readonly text: string;
  /** The capacity to ask for, where the ring allows it. */
  readonly capacity: number;
  /** Gives the function that writes the next round into the list. */
  start(setting: WorkloadContext): () => void;
}

const QUANTUM = 128;
/** Sizes up to this are all seen in the first round. */
const SMALL = 200;
/** Chunks of wide frames are shorter, so that a round takes about as long. */
const MOST_SAMPLES = 16_384;
const NEW_SIZES_A_ROUND = 40;

/** How many trips in and out make a round: enough for each call to become hot. */
function tripsOf({ pairs }: CallList): number {
  return Math.max(1200, 300 * pairs.length);
}

function trip(list: CallList, turn: number, size: number, isRanged = false): void {
  const pair = list.pairs[turn % list.pairs.length];
  list.move(pair, "put", size, isRanged);
  list.ask(turn);
  list.move(pair, "take", size, isRanged);
}

const fixed: AllocationWorkload = {
  id: "fixed",
  text: "with chunks of one size",
  capacity: 1000,
  start({ list, longest }) {
    // One odd trip first, so that chunks straddle the end of storage whatever the capacity.
    trip(list, 0, 1);
    return () => {
      for (let turn = 0; turn < tripsOf(list); turn++) trip(list, turn, Math.min(QUANTUM, longest));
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
    for (let turn = 0; turn < list.pairs.length; turn++) trip(list, turn, longest);
    return () => {
      list.forgetChunks();
      for (let turn = 0; turn < tripsOf(list); turn++) {
        const lap = Math.floor(turn / list.pairs.length);
        const isNew = lap < NEW_SIZES_A_ROUND && (turn % list.pairs.length === 0 || lap % 4 === 0);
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
    const movesSingly = ({ put, take }: TransferPair): boolean => !list.hasLengths && (isSingle(put) || isSingle(take));
    return () => {
      for (let turn = 0; list.prepared.length < 3 * tripsOf(list); turn++) {
        const pair = list.pairs[turn % list.pairs.length];
        const size = random.between(Math.ceil(longest / 4), longest);
        // A large ring is brought to its edges in bulk, where it can be.
        const mover = (capacity > SMALL && movesSingly(pair) && list.pairs.find((each) => !movesSingly(each))) || pair;
        const calls = 2 + Math.ceil(capacity / (movesSingly(mover) ? 1 : size));
        const runOut = (which: "put" | "take"): void => {
          for (let call = 0; call < calls; call++) list.move(mover, which, size);
          if (mover !== pair) list.move(pair, which, size);
          for (let call = 0; call < 4; call++) list.ask(random.below(840));
        };
        runOut("put");
        if (random.below(2) === 0) list.discard(random.below(840));
        runOut("take");
        list.move(pair, "put", 0);
        list.move(pair, "take", 0);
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
  const wanted = layoutOf(subject).hasLengths ? Math.max(128, workload.capacity) : workload.capacity;
  return nearestCapacity(subject, wanted) ?? wanted;
}

/** @param capacity What the ring really holds. */
export function longestFor(subject: Subject, capacity: number, channels: number): number {
  const limit = subject.maxMessage?.(capacity) ?? longestBlock(subject, capacity);
  return Math.max(
    1,
    Math.min(limit, Math.ceil(capacity / 2), 4096, Math.max(2 * SMALL, Math.floor(MOST_SAMPLES / channels))),
  );
}
