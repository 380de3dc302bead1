import { type ClauseId, clausesFor, findClause } from "../../spec/clauses.js";
import { counted } from "../../spec/phrases.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import { obstaclesOf } from "./evidence.js";
import { type LoadPattern, patternsFor, planFor, type ThreadCounts } from "./patterns.js";
import { Overdue, type StressSession } from "./session.js";

const QUICK_MS = 500;
/** A run may take this many times its budget, but only to try what it has not yet tried at all. */
const MOST_OVERRUN = 4;
/** Without `--seconds`, it may always take this long for that. */
const LAST_RESORT_MS = 20_000;

/** Goes through the patterns again and again, with new plans each time, until the budget is spent. */
export class StressCampaign {
  readonly #budget: number;
  readonly #ceiling: number;
  readonly #failed = new Set<ClauseId>();
  readonly #owed: ClauseId[];
  #patterns: LoadPattern[];
  /** Why the run ended before its time. */
  #cutShort: string | undefined;

  constructor(
    private readonly context: StageContext,
    private readonly threads: ThreadCounts,
    private readonly session: StressSession,
  ) {
    const { effort, seconds, isTimed, ring } = context;
    this.#budget = effort === "quick" ? Math.min(seconds * 1000, QUICK_MS) : seconds * 1000;
    this.#ceiling = Math.max(this.#budget * MOST_OVERRUN, isTimed && effort !== "quick" ? 0 : LAST_RESORT_MS);
    const obstacles = obstaclesOf(ring);
    this.#owed = clausesFor("stress", ring).flatMap(({ id }) => (obstacles[id] ? [] : [id]));
    this.#patterns = patternsFor(ring, threads);
  }

  async run(): Promise<void> {
    const { shard } = this.context;
    try {
      for (let lap = 0; !this.#isOver(); lap++) await this.#runCycle(lap * shard.count + shard.index - 1);
    } catch (thrown) {
      if (!(thrown instanceof Overdue)) throw thrown;
      this.#cutShort = thrown.message;
    }
    for (const clause of this.#open()) this.context.report(this.#verdict(clause));
  }

  async #runCycle(cycle: number): Promise<void> {
    const { ring, seed } = this.context;
    for (const pattern of this.#patterns) {
      if (this.#isOver()) return;
      const finding = await this.session.run(planFor(ring, this.threads, pattern, seed, cycle), this.#slice(pattern));
      if (finding) this.#fail(finding, pattern);
    }
  }

  /** Short at first, so that every pattern comes soon. In a soak, rings then live longer. */
  #slice({ weight = 1 }: LoadPattern): number {
    const { elapsed } = this.session;
    const first = Math.min(20, this.#budget / this.#patterns.length / 3);
    return Math.max(0, Math.min(weight * Math.max(first, elapsed / 100), 1000, this.#budget - elapsed));
  }

  #fail(finding: Finding, pattern: LoadPattern): void {
    const { clause } = finding;
    if (!this.#failed.has(clause)) this.context.report({ ...finding, figures: this.session.totals.figures() });
    this.#failed.add(clause);
    const isTolerated = clause in this.context.ring.waive || findClause(clause)?.level === "should";
    this.#patterns = this.#patterns.filter((other) => other !== pattern);
    if (!isTolerated) this.#cutShort = `the run stopped at the failure of ${clause}`;
    else if (this.#patterns.length === 0) this.#cutShort = "every pattern ended in a waived failure";
  }

  #isOver(): boolean {
    const { elapsed } = this.session;
    if (this.#cutShort || elapsed >= this.#ceiling) return true;
    return elapsed >= this.#budget && !this.#open().some((clause) => this.#lack(clause));
  }

  #open(): ClauseId[] {
    return this.#owed.filter((clause) => !this.#failed.has(clause));
  }

  #lack(clause: ClauseId): string | undefined {
    const { totals } = this.session;
    const untried = this.#patterns.filter(({ name }) => !totals.patterns.has(name));
    return untried.length > 0 ? `time ran out with ${counted(untried.length, "pattern")} to go` : totals.lack(clause);
  }

  #verdict(clause: ClauseId): Finding {
    const { totals } = this.session;
    const lack = this.#cutShort ?? this.#lack(clause);
    const figures = totals.figures();
    if (!lack) return { clause, status: "pass", message: `${totals.tried(clause)}.`, figures };
    return {
      clause,
      status: "incomplete",
      message: `Not checked to the end: ${lack}, after ${totals.moved()}.`,
      figures,
    };
  }
}
