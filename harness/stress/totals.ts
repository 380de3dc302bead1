import type { StressPlan } from "../../core/replay/stress.js";
import type { ClauseId } from "../../spec/clauses.js";
import { layoutOf } from "../../spec/layouts.js";
import { counted } from "../../spec/phrases.js";
import type { Subject } from "../../spec/subject.js";
import { addCounts, type StressCounts, EVIDENCE, NO_COUNTS } from "./evidence.js";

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
    if (plan.limit && counts.moved >= Number(plan.frames)) this.#crossings++;
  }

  /** Why a clause has not been tried, if it has not. */
  lack(clause: ClauseId): string | undefined {
    if (this.#proof.overlaps === 0) return "the threads never overlapped";
    const evidence = EVIDENCE[clause];
    return evidence && this.#proof[evidence[0]] === 0 ? `there was no ${evidence[1]}` : undefined;
  }

  /** How much a clause has been tried. */
  tried(clause: ClauseId): string {
    const [count, noun, plural] = EVIDENCE[clause] ?? ["verified", layoutOf(this.ring).unit];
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
    return `${counted(this.counts.moved, layoutOf(this.ring).unit)} moved`;
  }

  summary(): string {
    const { verified, wraps, crossings } = this.figures();
    const checked = `${counted(verified, layoutOf(this.ring).unit)} checked across ${counted(this.#threads, "thread")}`;
    const counters = crossings > 0 ? `${counted(crossings, "counter limit")} crossed` : "no counter could be moved";
    return `${checked}, in ${counted(wraps, "lap")}${crossings > 0 || this.patterns.has("counters") ? `; ${counters}` : ""}`;
  }
}
