import type { OverflowFailure } from "./failure.js";
import type { CapacityResult } from "./large-capacity.js";

/** Everything that the stage has found out about a ring. */
export class OverflowFacts {
  /** At most one for each clause. */
  readonly failures: OverflowFailure[] = [];
  /** How the ring went wrong with no counter to blame. */
  broken?: string;
  /** Why moving counters does not settle the matter, if it does not. */
  doubt?: string;
  /** Where a moved ring went wrong that may have been in a state which it could never reach. */
  suspected?: bigint;
  /** The calls that are wrong from the start. */
  leftOut: readonly string[] = [];
  /** The capacities at which the ring was watched, and any counters that it has were moved all the way. */
  readonly capacities = new Set<number>();
  /** The most counters that were moved in one ring. */
  counters = 0;
  /** Some counter was moved to 2^53 frames without wrapping. */
  hasWideCounters = false;
  /** Some native word was moved across 2^64. */
  hasWordCounters = false;
  /** Its source shows that its counters have 64 bits on every target, so that 2^64 is nothing to it. */
  hasFixedWidth = false;
  /** The frames beyond which native words could not be moved, if that was past 2^53 and short of 2^64. */
  wordsStoppedAt?: bigint;
  /** The capacities at which it was really run until it was back in an earlier state, in place of being moved. */
  readonly cycles = new Set<number>();
  /** The most positions at which every call was tried. */
  swept = 0;
  hasMovingAddresses = false;
  /** What came of the capacity above 65,536, once that was tried. */
  large?: CapacityResult;
  /** How many frames went through the longest stream. */
  streamed = 0;
  hasStreamedPastGoal = false;
  /** The deadline passed before the counters had been moved at every size. */
  isCutShort = false;
}
