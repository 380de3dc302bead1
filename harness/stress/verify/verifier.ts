import { layoutOf } from "../../../spec/layouts.js";
import type { StressItems } from "../items.js";
import { DONE, FLUSHED, REACH, type RoundState } from "../state.js";
import type { WrongItem } from "./diagnose.js";
import { BranchingTracker, GappedTracker, LappedTracker, type Tracker, WholeTracker } from "./trackers.js";

/** Checks every item that one consumer gets, in constant memory. */
export class StreamVerifier {
  /** Nothing may be missing: no other consumer takes items, and none is discarded or overwritten. */
  readonly isWhole: boolean;
  /** The sum of the fingerprints of what came, where other consumers get the rest. */
  fingerprints = 0;
  readonly #trackers: Tracker[];
  /** For each producer, the position after the last item that came. */
  readonly #seen: number[];
  readonly #isShared: boolean;

  constructor(
    private readonly items: StressItems,
    private readonly state: RoundState,
  ) {
    const { ring } = state;
    const { producers, consumers, laps, flushEvery, clears } = state.plan;
    const discards = Boolean(flushEvery || clears);
    this.#isShared = consumers > 1 && ring.threads !== "broadcast";
    const hasGaps = this.#isShared || laps || (discards && producers > 1);
    const knowsLaps = laps && producers === 1 && !this.#isShared && !discards && !layoutOf(ring).hasLengths;
    const Kind = knowsLaps ? LappedTracker : hasGaps ? GappedTracker : discards ? BranchingTracker : WholeTracker;
    this.isWhole = Kind === WholeTracker;
    this.#trackers = Array.from({ length: producers }, (_, producer) => new Kind({ items, state, producer }));
    this.#seen = this.#trackers.map(() => 0);
  }

  /** Notes what a read that starts now must no longer give. */
  beforeRead(): void {
    if (this.isWhole) return;
    const { plan, capacity } = this.state;
    for (let producer = 0; producer < plan.producers; producer++) {
      const flushed = plan.flushEvery ? this.state.get(producer, FLUSHED) : 0;
      const gone = Math.max(flushed, plan.laps ? this.state.get(producer, DONE) - capacity : 0);
      this.#trackers[producer].discard(gone, gone);
    }
  }

  /** Follows the `count` items at hand, and returns the first that does not fit. */
  follow(count: number): WrongItem | undefined {
    for (let item = 0; item < count; ) {
      const producer = this.#trackers.length > 1 ? this.items.producerOf(item) : 0;
      const tracker = this.#trackers[producer];
      const fitting = tracker.follow(item, count - item);
      if (fitting === 0) return this.#wrong(item, count - item, producer, tracker.place);
      const end = tracker.place;
      this.#seen[producer] = end;
      for (let position = end - fitting; this.#isShared && position < end; position++) {
        this.fingerprints = (this.fingerprints + this.items.fingerprint(producer, position)) | 0;
      }
      item += fitting;
    }
    return undefined;
  }

  /** Checks the item at hand against the one `index` places ahead. Only for the whole stream of one producer. */
  look(index: number): WrongItem | undefined {
    const position = this.#trackers[0].place + index;
    return this.items.matching(0, 1, 0, position) === 1 ? undefined : this.#wrong(0, 1, 0, position);
  }

  /** Only for the whole stream of one producer. */
  skip(count: number): void {
    const place = this.#trackers[0].place + count;
    this.#trackers[0].discard(place, place);
    this.#seen[0] = place;
  }

  /** Whether a producer has written past where this consumer is. */
  hasUnread(): boolean {
    return this.#trackers.some(({ place }, producer) => this.state.get(producer, DONE) > place);
  }

  /** Gives what to call after a clear, with whether it is sure to have taken effect, to note what it discarded. */
  beforeClear(): (isSure: boolean) => void {
    const queued = this.#trackers.map((_, producer) => this.state.get(producer, DONE));
    return (isSure) =>
      this.#trackers.forEach((tracker, producer) => {
        tracker.discard(isSure ? queued[producer] : 0, this.state.get(producer, REACH));
      });
  }

  /** Once all is written and the ring is empty: a producer whose stream does not end where this consumer is. */
  unfinished(): { producer: number; place: number; written: number } | undefined {
    return this.#trackers
      .map((tracker, producer) => ({ producer, place: tracker.place, written: this.state.get(producer, DONE) }))
      .find(({ producer, written }) => !this.#trackers[producer].mayBeAt(written) || this.#lacksNewest(written));
  }

  /** However much is overwritten, the newest item is not. */
  #lacksNewest(written: number): boolean {
    const { laps, producers, flushEvery, clears } = this.state.plan;
    if (!laps || producers > 1 || this.#isShared || flushEvery || clears || written === 0) return false;
    const [seen] = this.#seen;
    return seen === 0 || this.items.fingerprint(0, seen - 1) !== this.items.fingerprint(0, written - 1);
  }

  #wrong(item: number, limit: number, producer: number, place: number): WrongItem {
    const { items, state } = this;
    const mayHaveGaps = this.#trackers[producer] instanceof GappedTracker;
    const seen = this.isWhole ? place : this.#seen[producer];
    return {
      items,
      state,
      producer,
      item,
      limit,
      place,
      seen,
      mayHaveGaps,
      unlapped: this.#trackers[producer].unlapped,
    };
  }
}
