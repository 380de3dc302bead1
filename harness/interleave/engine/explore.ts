import type { Choices, Scheduler } from "./scheduler.js";
import { runningThread, type RunState, stateAfter } from "./state.js";
import { covers, LATE, type ThreadStep, timesOut } from "./step.js";
import type { Task } from "./task.js";

/** Looks at each state that a search reaches. A result ends the search; `"skip"` ends only this schedule. */
export type Inspect<T> = (state: RunState, options: Choices) => T | "skip" | undefined;

export interface Search {
  /**
   * Without this, one schedule is tried of each group that differ only in the order of steps that commute.
   * With it, every schedule is tried that leaves a thread which could go on at most this often.
   */
  readonly switches?: number;
  /** How often in one schedule a thread may be held up, or time out while another could still go on. */
  readonly delays?: number;
}

/** How many states are visited between two breaks. */
const STATES_A_BREAK = 256;

/** A state that is still to be visited, and what its schedule may yet do. */
interface Branch extends Required<Search> {
  readonly state: RunState;
  readonly asleep: readonly ThreadStep[];
}

/** Whether taking `step` takes the processor from a thread that could go on. */
function isSwitch(state: RunState, { moves }: Choices, step: ThreadStep): boolean {
  const running = runningThread(state);
  return step.thread !== running && moves[0].thread === running;
}

/**
 * Walks the schedules from a state, depth first.
 *
 * The partial-order reduction is by sleep sets. Once all that follows a step has been tried, that step is put to sleep
 * in its siblings' subtrees until one is taken that it does not cover: taking it any sooner would lead to a state that
 * has been seen. So every state is still reached, but by few paths.
 */
export function* explore<T>(
  scheduler: Scheduler,
  start: RunState,
  inspect: Inspect<T>,
  search: Search = {},
): Task<T | undefined> {
  const reduces = search.switches === undefined;
  const pending: Branch[] = [
    { state: start, asleep: [], switches: search.switches ?? Infinity, delays: search.delays ?? Infinity },
  ];
  for (let visited = 1; pending.length > 0; visited++) {
    if (visited % STATES_A_BREAK === 0) yield;
    const branch = pending.pop() as Branch;
    const { state } = branch;
    const maySwitch = branch.switches > 0;
    const options = scheduler.knownOptions(state, maySwitch) ?? (yield* scheduler.options(state, maySwitch));
    const found = inspect(state, options);
    if (found === "skip") continue;
    if (found !== undefined) return found;
    // A time-out that comes when nothing else can happen is no delay, and tells more than one that was tried earlier.
    const isQuiet = options.moves.every(timesOut);
    const asleep = isQuiet ? [] : branch.asleep;
    const awake = options.moves.filter((step) => !asleep.includes(step));
    // A call that begins late covers one that begins early, so beginnings are tried last.
    if (reduces && awake.length > 1) awake.sort((one, other) => Number(one.opens) - Number(other.opens));
    for (let index = awake.length; index-- > 0; ) {
      const step = awake[index];
      const switches = branch.switches - Number(isSwitch(state, options, step));
      const delays = branch.delays - Number(step.answer === LATE && !isQuiet);
      if (switches < 0 || delays < 0) continue;
      const tried = reduces && index > 0 ? asleep.concat(awake.slice(0, index)) : asleep;
      const stillAsleep = tried.length > 0 ? tried.filter((other) => covers(other, step)) : tried;
      pending.push({ state: stateAfter(state, step), asleep: stillAsleep, switches, delays });
    }
  }
  return undefined;
}
