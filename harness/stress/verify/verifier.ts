import type { Subject } from "../../../spec/subject.js";
import type { Cargo } from "../cargo/cargo.js";
import { nounFor } from "../plan.js";
import { DONE, FLUSHED, REACH, type Tally } from "../tally.js";
import type { Misfit } from "./diagnose.js";
import { BranchingTrail, GappedTrail, type Trail, WholeTrail } from "./trails.js";

/** Checks every item that one consumer gets, in constant memory. */
export class Verifier {
  /** Nothing may be missing: no other consumer takes items, and none is discarded or overwritten. */
  readonly isWhole: boolean;
  /** The sum of the fingerprints of what came, where other consumers get the rest. */
  fingerprints = 0;
  readonly #trails: Trail[];
  /** For each producer, the position after the last item that came. */
  readonly #seen: number[];
  readonly #isShared: boolean;
  readonly #noun: string;

  constructor(
    ring: Subject,
    private readonly cargo: Cargo,
    private readonly tally: Tally,
  ) {
    const { producers, consumers, laps, flushEvery, clears } = tally.plan;
    const discards = Boolean(flushEvery || clears);
    this.#isShared = consumers > 1 && ring.threads !== "broadcast";
    const hasGaps = this.#isShared || laps || (discards && producers > 1);
    const Kind = hasGaps ? GappedTrail : discards ? BranchingTrail : WholeTrail;
    this.isWhole = Kind === WholeTrail;
    this.#trails = Array.from({ length: producers }, (_, producer) => new Kind({ cargo, tally, producer }));
    this.#seen = this.#trails.map(() => 0);
    this.#noun = nounFor(ring);
  }

  /** Notes what a read that starts now must no longer give. */
  beforeRead(): void {
    if (this.isWhole) return;
    const { plan, capacity } = this.tally;
    for (let producer = 0; producer < plan.producers; producer++) {
      const flushed = plan.flushEvery ? this.tally.get(producer, FLUSHED) : 0;
      const gone = Math.max(flushed, plan.laps ? this.tally.get(producer, DONE) - capacity : 0);
      this.#trails[producer].discard(gone, gone);
    }
  }

  /** Follows the `count` items at hand, and returns the first that does not fit. */
  follow(count: number): Misfit | undefined {
    for (let item = 0; item < count; ) {
      const producer = this.#trails.length > 1 ? this.cargo.producerOf(item) : 0;
      const trail = this.#trails[producer];
      const fitting = trail.follow(item, count - item);
      if (fitting === 0) return this.#misfit(item, count - item, producer, trail.place);
      const end = trail.place;
      this.#seen[producer] = end;
      for (let position = end - fitting; this.#isShared && position < end; position++) {
        this.fingerprints = (this.fingerprints + this.cargo.fingerprint(producer, position)) | 0;
      }
      item += fitting;
    }
    return undefined;
  }

  /** Checks the item at hand against the one `index` places ahead. Only for the whole stream of one producer. */
  look(index: number): Misfit | undefined {
    const position = this.#trails[0].place + index;
    return this.cargo.matching(0, 1, 0, position) === 1 ? undefined : this.#misfit(0, 1, 0, position);
  }

  /** Only for the whole stream of one producer. */
  skip(count: number): void {
    const place = this.#trails[0].place + count;
    this.#trails[0].discard(place, place);
    this.#seen[0] = place;
  }

  /** Runs a clear, and notes what it must and may have discarded. `clear` says whether it is sure to have taken effect. */
  clearing(clear: () => boolean): void {
    const queued = this.#trails.map((_, producer) => this.tally.get(producer, DONE));
    const isSure = clear();
    this.#trails.forEach((trail, producer) => {
      trail.discard(isSure ? queued[producer] : 0, this.tally.get(producer, REACH));
    });
  }

  /** Once all is written and the ring is empty: a producer whose stream does not end where this consumer is. */
  unfinished(): { producer: number; place: number; written: number } | undefined {
    return this.#trails
      .map((trail, producer) => ({ producer, place: trail.place, written: this.tally.get(producer, DONE) }))
      .find(({ producer, written }) => !this.#trails[producer].mayBeAt(written) || this.#lacksNewest(written));
  }

  /** However much is overwritten, the newest item is not. */
  #lacksNewest(written: number): boolean {
    const { laps, producers, flushEvery, clears } = this.tally.plan;
    if (!laps || producers > 1 || this.#isShared || flushEvery || clears || written === 0) return false;
    const [seen] = this.#seen;
    return seen === 0 || this.cargo.fingerprint(0, seen - 1) !== this.cargo.fingerprint(0, written - 1);
  }

  #misfit(item: number, limit: number, producer: number, place: number): Misfit {
    const { cargo, tally } = this;
    const mayHaveGaps = this.#trails[producer] instanceof GappedTrail;
    const seen = this.isWhole ? place : this.#seen[producer];
    return { cargo, tally, producer, item, limit, place, seen, mayHaveGaps, noun: this.#noun };
  }
}
