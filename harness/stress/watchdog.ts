import type { Subject } from "../../spec/subject.js";
import { explainHang, explainStall } from "./stalls.js";
import { ATTACHING, DONE, GONE, PHASE, type Tally, TURNS, WANTS } from "./tally.js";
import type { Failure } from "./violation.js";

/** A spell is a stretch in which every thread takes this many turns, and so shows that it is being scheduled. */
const TURNS_A_SPELL = 100;
/** Threads that all keep calling have stalled once nothing has moved for this many spells, and for this long. */
const STALL_SPELLS = 8;
const STALL_MS = 400;
/** How much of a core the watchdog must have had, with a thread still in the same call, before that is a hang. */
const HANG_MS = 3000;
/** The same for a wait, which has nothing to do but wake. */
const OVERSLEEP_MS = 1000;
const SUSPICION_MS = 100;

/**
 * Spins for a moment, and returns for how many milliseconds of it this thread was on a core. A thread that is stuck
 * cannot say whether it is being scheduled, but a fair scheduler gives it no less than it gives this one.
 */
export function witness(): number {
  const end = performance.now() + 40;
  let onCore = 0;
  for (let last = performance.now(); last < end; ) {
    const now = performance.now();
    if (now - last < 0.5) onCore += now - last;
    last = now;
  }
  return onCore;
}

export interface Clock {
  now(): number;
  witness(): number;
}

/** Tells a ring that has seized up from a machine that is slow or busy. */
export class Watchdog {
  #progress = Number.NaN;
  #since = 0;
  #spells = 0;
  /** Each thread's turns at the start of this spell, and at the last look. */
  #turnsAtSpell: number[] = [];
  #turnsAtLook: number[] = [];
  /** For each thread, how much has been witnessed since it last took a turn. */
  #silence: number[] = [];

  constructor(
    private readonly ring: Subject,
    private readonly tally: Tally,
    private readonly clock: Clock = { now: () => performance.now(), witness },
  ) {}

  /** To be called every few milliseconds. */
  look(): Failure | undefined {
    const { tally, clock } = this;
    const turns = Array.from({ length: tally.threads }, (_, thread) => tally.get(thread, TURNS));
    const progress = tally.sum(DONE, 0, tally.threads) + tally.sum(PHASE, 0, tally.threads);
    if (progress !== this.#progress) this.#restart(progress, turns);
    this.#silence = turns.map((count, thread) => (count === this.#turnsAtLook[thread] ? this.#silence[thread] : 0));
    this.#turnsAtLook = turns;
    const present = [...turns.keys()].filter((thread) => tally.get(thread, PHASE) < GONE);
    const elapsed = clock.now() - this.#since;
    if (elapsed < SUSPICION_MS || present.length === 0) return undefined;

    const behind = present.filter((thread) => ((turns[thread] - this.#turnsAtSpell[thread]) | 0) < TURNS_A_SPELL);
    if (behind.length === 0) {
      this.#turnsAtSpell = turns;
      return ++this.#spells >= STALL_SPELLS && elapsed >= STALL_MS ? explainStall(this.ring, tally) : undefined;
    }
    if (behind.every((thread) => this.#isStuck(thread))) return explainHang(this.ring, tally, behind, present.length);
    const witnessed = clock.witness();
    this.#silence = this.#silence.map((silence) => silence + witnessed);
    return undefined;
  }

  #restart(progress: number, turns: number[]): void {
    this.#progress = progress;
    this.#since = this.clock.now();
    this.#spells = 0;
    this.#turnsAtSpell = turns;
    this.#turnsAtLook = [];
  }

  #isStuck(thread: number): boolean {
    const isInRing = this.tally.isInCall(thread) || this.tally.get(thread, PHASE) === ATTACHING;
    return isInRing && this.#silence[thread] >= (this.tally.get(thread, WANTS) > 0 ? OVERSLEEP_MS : HANG_MS);
  }
}
