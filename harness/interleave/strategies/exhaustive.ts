import type { Choices, StepInterest } from "../engine/scheduler.js";
import { type RunState, runningThread, stateAfter } from "../engine/state.js";
import { covers, LATE, type ThreadStep, timesOut } from "../engine/step.js";
import type { Strategy } from "./strategy.js";

export interface ScheduleLimits {
  /**
   * Without this, one schedule is tried of each group that differ only in the order of steps that commute.
   * With it, every schedule is tried that leaves a thread which could go on at most this often.
   */
  readonly switches?: number;
  /** How often in one schedule a thread may be held up, or time out while another could still go on. */
  readonly delays?: number;
}

/** What a schedule may yet do. */
interface Allowance extends Required<ScheduleLimits> {
  readonly asleep: readonly ThreadStep[];
}

interface Branch extends Allowance {
  readonly from: RunState;
  readonly step: ThreadStep;
}

/**
 * Every schedule, depth first.
 *
 * The partial-order reduction is by sleep sets. Once all that follows a step has been tried, that step is put to sleep
 * in its siblings' subtrees until one is taken that it does not cover: taking it any sooner would lead to a state that
 * has been seen. So every state is still reached, but by few paths.
 */
export class Exhaustive implements Strategy {
  readonly #reduces: boolean;
  readonly #pending: Branch[] = [];
  #current: Allowance;
  #hasBegun = false;

  constructor({ switches, delays = Infinity }: ScheduleLimits = {}) {
    this.#reduces = switches === undefined;
    this.#current = { asleep: [], switches: switches ?? Infinity, delays };
  }

  nextSchedule(start: RunState): RunState | undefined {
    const isFirst = !this.#hasBegun;
    this.#hasBegun = true;
    const branch = this.#take();
    return isFirst ? start : branch && stateAfter(branch.from, branch.step);
  }

  interest(state: RunState): StepInterest {
    const running = this.#current.switches > 0 ? undefined : runningThread(state);
    return { preferred: running === undefined ? undefined : [running], holdsUp: this.#current.delays > 0 };
  }

  nextStep(from: RunState, { moves }: Choices): ThreadStep | undefined {
    const waiting = this.#pending.length;
    const running = runningThread(from);
    // A time-out that comes when nothing else can happen is no delay, and tells more than one that was tried earlier.
    const isQuiet = moves.every(timesOut);
    const asleep = isQuiet ? [] : this.#current.asleep;
    const awake = moves.filter((step) => !asleep.includes(step));
    // A call that begins late covers one that begins early, so beginnings are tried last.
    if (this.#reduces && awake.length > 1) awake.sort((one, other) => Number(one.opens) - Number(other.opens));
    // A fault that needs nothing spurious is to be found without it.
    if (awake.some(({ isSpurious }) => isSpurious))
      awake.sort((one, other) => Number(one.isSpurious) - Number(other.isSpurious));
    for (let index = awake.length; index-- > 0; ) {
      const step = awake[index];
      const switches = this.#current.switches - Number(step.thread !== running && moves[0].thread === running);
      const delays = this.#current.delays - Number(step.answer === LATE && !isQuiet);
      if (switches < 0 || delays < 0) continue;
      const tried = this.#reduces && index > 0 ? asleep.concat(awake.slice(0, index)) : asleep;
      const stillAsleep = tried.length > 0 ? tried.filter((other) => covers(other, step)) : tried;
      this.#pending.push({ from, step, asleep: stillAsleep, switches, delays });
    }
    return this.#pending.length > waiting ? this.#take()?.step : undefined;
  }

  #take(): Branch | undefined {
    const branch = this.#pending.pop();
    this.#current = branch ?? this.#current;
    return branch;
  }
}
