import { timeOnCore } from "../../core/processor-time.js";
import { explainHang, explainStall } from "./explain.js";
import { ATTACHING, DONE, GONE, PHASE, type RoundState, TURNS, WANTS } from "./state.js";
import type { StressFailure } from "./failure.js";

/** A period is a stretch in which every thread takes this many turns, and so shows that it is being scheduled. */
const TURNS_A_PERIOD = 100;
/** Threads that all keep calling have stalled once nothing has moved for this many periods, and for this long. */
const STALL_PERIODS = 8;
const STALL_MS = 400;
/** How much of a core the watchdog must have had, with a thread still in the same call, before that is a hang. */
const HANG_MS = 3000;
/** The same for a wait, which has nothing to do but wake. */
const OVERSLEEP_MS = 1000;
const SUSPICION_MS = 100;

export interface WatchdogClock {
  now(): number;
  timeOnCore(): number;
}

/** Tells a ring that has seized up from a machine that is slow or busy. */
export class Watchdog {
  #progress = Number.NaN;
  #since = 0;
  #periods = 0;
  /** Each thread's turns at the start of this period, and at the last look. */
  #turnsAtPeriod: number[] = [];
  #turnsAtLook: number[] = [];
  /** For each thread, how much of a core the watchdog has had since it last took a turn. */
  #silence: number[] = [];

  constructor(
    private readonly state: RoundState,
    private readonly clock: WatchdogClock = { now: () => performance.now(), timeOnCore },
  ) {}

  /** To be called every few milliseconds. */
  look(): StressFailure | undefined {
    const { state, clock } = this;
    const turns = Array.from({ length: state.threads }, (_, thread) => state.get(thread, TURNS));
    const progress = state.sum(DONE, 0, state.threads) + state.sum(PHASE, 0, state.threads);
    if (progress !== this.#progress) this.#restart(progress, turns);
    this.#silence = turns.map((count, thread) => (count === this.#turnsAtLook[thread] ? this.#silence[thread] : 0));
    this.#turnsAtLook = turns;
    const present = [...turns.keys()].filter((thread) => state.get(thread, PHASE) < GONE);
    const elapsed = clock.now() - this.#since;
    if (elapsed < SUSPICION_MS || present.length === 0) return undefined;

    const behind = present.filter((thread) => ((turns[thread] - this.#turnsAtPeriod[thread]) | 0) < TURNS_A_PERIOD);
    if (behind.length === 0) {
      this.#turnsAtPeriod = turns;
      return ++this.#periods >= STALL_PERIODS && elapsed >= STALL_MS ? explainStall(state) : undefined;
    }
    if (behind.every((thread) => this.#isStuck(thread))) return explainHang(state, behind, present.length);
    const onCore = clock.timeOnCore();
    this.#silence = this.#silence.map((silence) => silence + onCore);
    return undefined;
  }

  #restart(progress: number, turns: number[]): void {
    this.#progress = progress;
    this.#since = this.clock.now();
    this.#periods = 0;
    this.#turnsAtPeriod = turns;
    this.#turnsAtLook = [];
  }

  #isStuck(thread: number): boolean {
    const isInRing = this.state.isInCall(thread) || this.state.get(thread, PHASE) === ATTACHING;
    return isInRing && this.#silence[thread] >= (this.state.get(thread, WANTS) > 0 ? OVERSLEEP_MS : HANG_MS);
  }
}
