import type { Counter } from "./counter.js";
import type { StateInspector } from "./inspector.js";
import { constantsIn } from "./limits.js";
import { IN_MODULE, StateReader, type StateSnapshot } from "./snapshot.js";
import type { TrafficPlan } from "./traffic/plan.js";
import { type HangGuard, Traffic, type TrafficStep } from "./traffic/traffic.js";

/** What the search for counters may use. Without any of it, it sees memory and fields, and runs in a browser. */
export interface CounterTools {
  /** The adapter's bundle. */
  readonly code?: string;
  readonly inspector?: StateInspector;
  readonly guard?: HangGuard;
  /** Called before each run, with the frames that the ring's counters were moved to, and those that then really pass. */
  onRun?(plan: TrafficPlan, moved: bigint, streamed: number): void;
}

/** For runs in which nothing should go wrong. */
const LIMIT_MS = 3200;

export const unguarded: HangGuard = async (resume) => {
  for (let pending = resume(); pending; pending = resume()) await pending;
  return true;
};

/** Opens, runs and reads the rings of one adapter. */
export class CounterFinder {
  readonly reader: StateReader;
  readonly guard: HangGuard;
  /** The large numbers in the ring's code. */
  readonly constants: readonly bigint[];
  /** The last ring that was opened. An earlier one that shares counters with it is spoilt. */
  newest: Traffic | undefined;
  /** The state of the first ring, while it was new. */
  #start: StateSnapshot | undefined;
  readonly #resets = new Map<string, () => void>();

  constructor(readonly tools: CounterTools = {}) {
    this.reader = new StateReader(tools.code, tools.inspector);
    this.guard = tools.guard ?? unguarded;
    this.constants = constantsIn(tools.code ?? "");
  }

  /** @param period After how many frames the data repeats, if that matters. */
  open(plan: TrafficPlan, period?: number): Traffic {
    for (const reset of this.#resets.values()) reset();
    this.newest = new Traffic(plan, period);
    this.#start ??= this.reader.snapshot(this.newest.ring);
    return this.newest;
  }

  /** Whether some ops go well. */
  async runs(traffic: Traffic, ops: Iterable<TrafficStep>, moved = 0n): Promise<boolean> {
    this.tools.onRun?.(traffic.plan, moved, traffic.written);
    return (await traffic.run(ops, this.guard, LIMIT_MS)) === undefined;
  }

  /**
   * A counter in the module's scope may outlive its ring. From now on it is put back before each ring is opened, as if
   * the module had just been loaded. True if any of these is new.
   */
  resetsInModule(counters: readonly Counter[], { ring }: Traffic): boolean {
    const before = this.#resets.size;
    const access = this.reader.access(ring);
    for (const { cell } of counters.filter((counter) => counter.cell.path.name.includes(IN_MODULE))) {
      const [accessor, value] = [cell.accessorIn(access), cell.valueIn(this.#start as StateSnapshot)];
      if (value !== undefined) this.#resets.set(cell.name, () => accessor?.set(value));
    }
    return this.#resets.size > before;
  }
}
