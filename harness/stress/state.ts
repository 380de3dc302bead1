import { CONSUMER_CALLS, type ConsumerCall, PRODUCER_CALLS, type ProducerCall } from "../../spec/contract.js";
import type { Subject } from "../../spec/subject.js";
import type { StressPlan } from "./plan.js";

/** Goes up as a call starts and as it ends, so it is odd during one. */
export const STEPS = 0;
/** Goes up whenever the thread gets to decide what to do: its own evidence of being scheduled. */
export const TURNS = 1;
/** Frames that have moved for certain. */
export const DONE = 2;
/** `DONE` and all that the call in progress asked for. It is set before that call, so the ring's own order covers it. */
export const REACH = 3;
/** How often the thread found the ring full or empty. */
export const REFUSALS = 4;
/** Where a producer's last finished flush was. */
export const FLUSHED = 5;
/** The count that the thread is waiting for, or 0. */
export const WANTS = 6;
export const PHASE = 7;
/** How far the thread is with `close` or `leave`. */
export const PARTING = 8;
/** Counts the calls that gave something: the entry of the history that is in use. */
const LATEST = 9;
const HISTORY = 16;
const HISTORY_LENGTH = 4;
const ENTRY = 4;
/** Keeps each thread on cache lines of its own. */
const ROW = 64;

/** The values of `PHASE`. A calm consumer starts no more waits; an ended side moves no more data. */
export const [ATTACHING, RUNNING, CALM, ENDED, GONE] = [0, 1, 2, 3, 4];
/** The values of `PARTING`. */
export const [STAYS, PARTS, PARTED] = [0, 1, 2];
/** The values of the signal, which all threads share. */
export const [CARRY_ON, WIND_DOWN, ABORT] = [0, 1, 2];

export type Call = ProducerCall | ConsumerCall;
const CALLS: readonly Call[] = [...new Set([...PRODUCER_CALLS, ...CONSUMER_CALLS])];
export const CALL_CODES = Object.fromEntries(CALLS.map((call, code) => [call, code + 1])) as Record<Call, number>;

export interface PastCall {
  readonly call: Call;
  readonly argument: number;
  /** As a number: true, and a value that was given, are 1. None for a call that has not returned. */
  readonly result?: number;
}

/**
 * What each thread of a round has done, in shared memory: for the checks that span threads, and for the watchdog,
 * which cannot ask a thread that is stuck. Each row has one writer. The producers are the first threads.
 */
export class RoundState {
  readonly cells: Int32Array;
  readonly threads: number;
  /** What the ring really holds. */
  readonly capacity: number;
  /** Room comes back in steps of this many frames. */
  readonly releaseStep: number;
  readonly #isBroadcast: boolean;

  constructor(
    ring: Subject,
    readonly plan: StressPlan,
    buffer?: ArrayBufferLike,
  ) {
    this.threads = plan.producers + plan.consumers;
    this.cells = new Int32Array(buffer ?? new SharedArrayBuffer((this.threads + 1) * ROW * 4));
    this.capacity = ring.holds(plan.capacity);
    this.releaseStep = ring.releaseEvery?.(this.capacity) ?? 1;
    this.#isBroadcast = ring.threads === "broadcast";
  }

  /** A plain read, since it is made on every turn and orders nothing. */
  get signal(): number {
    return this.cells[0];
  }

  /** Never lowers the signal. */
  raise(signal: number): void {
    if (signal === ABORT) Atomics.store(this.cells, 0, ABORT);
    else Atomics.compareExchange(this.cells, 0, CARRY_ON, signal);
  }

  /** A private copy, from which a `RoundState` can be made that no longer changes. */
  snapshot(): ArrayBufferLike {
    return this.cells.slice().buffer;
  }

  get(thread: number, cell: number): number {
    return Atomics.load(this.cells, (thread + 1) * ROW + cell);
  }

  set(thread: number, cell: number, value: number): void {
    Atomics.store(this.cells, (thread + 1) * ROW + cell, value);
  }

  /** Counts without a fence, for cells that prove nothing by their order. */
  bump(thread: number, cell: number): void {
    this.cells[(thread + 1) * ROW + cell]++;
  }

  enter(thread: number, code: number, argument: number, reach: number): void {
    const { cells } = this;
    const row = (thread + 1) * ROW;
    const entry = row + HISTORY + (cells[row + LATEST] & (HISTORY_LENGTH - 1)) * ENTRY;
    cells[entry] = code;
    cells[entry + 1] = argument;
    cells[row + REACH] = reach;
    Atomics.store(cells, row + STEPS, cells[row + STEPS] + 1);
  }

  /** A call that gave nothing stays in the history only until the next, so that polling does not crowd out the rest. */
  exit(thread: number, result: number, isNotable: boolean): void {
    const { cells } = this;
    const row = (thread + 1) * ROW;
    const entry = row + HISTORY + (cells[row + LATEST] & (HISTORY_LENGTH - 1)) * ENTRY;
    cells[entry + 2] = result;
    cells[entry + 3] = isNotable ? 1 : 0;
    if (isNotable) cells[row + LATEST]++;
    Atomics.store(cells, row + STEPS, cells[row + STEPS] + 1);
  }

  isInCall(thread: number): boolean {
    return (this.get(thread, STEPS) & 1) === 1;
  }

  /** A thread's last few calls, oldest first. */
  history(thread: number): PastCall[] {
    const latest = this.get(thread, LATEST);
    const field = (age: number, offset: number): number =>
      this.get(thread, HISTORY + ((latest - age) & (HISTORY_LENGTH - 1)) * ENTRY + offset);
    const isInCall = this.isInCall(thread);
    // Until a call uses it, the newest entry still holds a notable call of long ago.
    const ages = isInCall || field(0, 3) === 0 ? [3, 2, 1, 0] : [3, 2, 1];
    return ages
      .filter((age) => field(age, 0) !== 0)
      .map((age) => ({
        call: CALLS[field(age, 0) - 1],
        argument: field(age, 1),
        result: isInCall && age === 0 ? undefined : field(age, 2),
      }));
  }

  sum(cell: number, from: number, to: number): number {
    let total = 0;
    for (let thread = from; thread < to; thread++) total += this.get(thread, cell);
    return total;
  }

  /** Whether all of these threads have got as far as `phase`. */
  haveReached(phase: number, from: number, to: number): boolean {
    for (let thread = from; thread < to; thread++) if (this.get(thread, PHASE) < phase) return false;
    return true;
  }

  /** How much has been written, at least (`DONE`) or at most (`REACH`). */
  written(cell: number): number {
    return this.sum(cell, 0, this.plan.producers);
  }

  /** How much is no longer there for this consumer, at least (`DONE`) or at most (`REACH`). */
  taken(cell: number, consumer: number): number {
    return this.#isBroadcast ? this.get(consumer, cell) : this.sum(cell, this.plan.producers, this.threads);
  }

  /** How much no consumer needs any more, at least (`DONE`) or at most (`REACH`). */
  released(cell: number): number {
    if (!this.#isBroadcast) return this.taken(cell, this.plan.producers);
    let slowest = Infinity;
    for (let thread = this.plan.producers; thread < this.threads; thread++) {
      const hasLeft = this.plan.parting === "leave" && this.get(thread, PARTING) >= (cell === DONE ? PARTED : PARTS);
      if (!hasLeft) slowest = Math.min(slowest, this.get(thread, cell));
    }
    return slowest;
  }

  /** The room or the data that a thread has for certain, so long as nobody moves. */
  surelyAvailable(thread: number): number {
    if (thread >= this.plan.producers) return this.written(DONE) - this.taken(REACH, thread);
    const released = this.released(DONE);
    return this.capacity - (this.written(REACH) - (released - (released % this.releaseStep)));
  }

  /** How far the other side is with `close`. Only rounds of two threads close. */
  peerParting(thread: number): number {
    return this.plan.parting === "leave" || this.threads > 2 ? STAYS : this.get(1 - thread, PARTING);
  }

  /** Whether this thread is in a wait that has every reason to end. */
  isDueToWake(thread: number): boolean {
    const wants = this.get(thread, WANTS);
    return wants > 0 && (this.surelyAvailable(thread) >= wants || this.peerParting(thread) === PARTED);
  }
}
