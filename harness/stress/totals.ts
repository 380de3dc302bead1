import type { ClauseId } from "../../spec/clauses.js";
import { counted, grouped } from "../../spec/phrases.js";
import type { Subject } from "../../spec/subject.js";
import { addCounts, type StressCounts, NO_COUNTS } from "./counts.js";
import { EVIDENCE } from "./evidence.js";
import { nounFor, type StressPlan } from "./plan.js";

/** All that the rounds so far add up to. */
export class StressTotals {
  readonly counts = { ...NO_COUNTS };
  /** The patterns that have been run to their end. */
  readonly patterns = new Set<string>();
  /** Only a round that ended well speaks for a clause. */
  readonly #proof = { ...NO_COUNTS };
  #rings = 0;
  #wraps = 0;
  #crossings = 0;
  #threads = 0;

  constructor(private readonly ring: Subject) {}

  add(plan: StressPlan, counts: StressCounts, endedWell = true): void {
    addCounts(this.counts, counts);
    if (endedWell) addCounts(this.#proof, counts);
    this.#rings++;
    this.#wraps += Math.floor(counts.bulk / this.ring.holds(plan.capacity));
    this.#threads = Math.max(this.#threads, plan.producers + plan.consumers);
    // A shifted ring is past its boundary after two thirds of its frames.
    if (plan.boundary && 3 * counts.moved >= 2 * Number(plan.frames)) this.#crossings++;
  }

  /** Why a clause has not been tried, if it has not. */
  lack(clause: ClauseId): string | undefined {
    if (this.#proof.overlaps === 0) return "the threads never overlapped";
    const evidence = EVIDENCE[clause];
    return evidence && this.#proof[evidence.count] === 0 ? `there was no ${evidence.noun}` : undefined;
  }

  /** How much a clause has been tried. */
  tried(clause: ClauseId): string {
    const { count = "verified", noun = nounFor(this.ring), plural } = EVIDENCE[clause] ?? {};
    const where = `${counted(this.patterns.size, "pattern")} on ${counted(this.#threads, "thread")}`;
    return `${counted(this.#proof[count], noun, plural)} checked, in ${where}`;
  }

  figures(): Record<string, number> {
    const { moved, verified, full, empty, overlaps, probes } = this.counts;
    return {
      moved,
      verified,
      full,
      empty,
      wraps: this.#wraps,
      overlap: overlaps / Math.max(probes, 1),
      crossings: this.#crossings,
      rings: this.#rings,
      threads: this.#threads,
    };
  }

  moved(): string {
    return `${counted(this.counts.moved, nounFor(this.ring))} moved`;
  }

  summary(): string {
    const { full, empty, wraps, overlap, crossings } = this.figures();
    const met = `full ${counted(full, "time")}, empty ${grouped(empty)}, ${counted(wraps, "wrap")}`;
    const share = overlap > 0 && overlap < 0.01 ? "under 1" : Math.round(overlap * 100);
    const counters = crossings > 0 ? `${counted(crossings, "crossing")} of 2^31 or 2^32` : "no counter could be moved";
    const reached = crossings > 0 || this.patterns.has("counters");
    return `${this.moved()} on ${counted(this.#threads, "thread")}; ${met}; ${share}% overlap${reached ? `; ${counters}` : ""}`;
  }
}
