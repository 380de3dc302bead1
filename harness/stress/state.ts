import type { StressPlan } from "../../core/replay/stress.js";
import { ALL_CALLS, type Call } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import type { Subject } from "../../spec/subject.js";

/** Goes up as a call starts and as it ends, so it is odd during one. */
export const STEPS = 0;
/** Goes up whenever the thread gets to decide what to do: its own evidence of being scheduled. */
export const TURNS = 1;
/** Frames that have moved for certain. */
export const DONE = 2;
/** `DONE` and all that the call in progress asked for. It is set before that call, so the ring's own order covers it. */
export const REACH = 3;
/** Where a producer's last write that cannot be refused ends, or will. */
export const COMMITTED = 4;
/** How often the thread found the ring full or empty. */
export const REFUSALS = 5;
/** Where a producer's last finished flush was. */
export const FLUSHED = 6;
/** The count that the thread's wait or blocking call needs in order to return, or 0. */
export const WANTS = 7;
export const PHASE = 8;
/** How far the thread is with `close` or `leave`. */
export const PARTING = 9;
/** Counts the calls that gave something: the entry of the history that is in use. */
const LATEST = 10;
const HISTORY = 16;
const HISTORY_LENGTH = 4;
const ENTRY = 4;
/** Keeps each thread on cache lines of its own. */
const ROW = 64;

/** The values of `PHASE`. A draining consumer makes no more calls that could wait for ever; an ended side moves no more data. */
export const [ATTACHING, RUNNING, DRAINING, ENDED, GONE] = [0, 1, 2, 3, 4];
/** The values of `PARTING`. */
export const [STAYS, PARTS, PARTED] = [0, 1, 2];
/** The values of the signal, which all threads share. */
export const [CARRY_ON, WIND_DOWN, ABORT] = [0, 1, 2];

const CODES = new Map(ALL_CALLS.map((call, index) => [call, index + 1]));

export interface PastCall {
  readonly call: Call;
  readonly argument: number;
  /** As the driver's number. None for a call that has not returned. */
  readonly result?: number;
}

/** The most that producers leave in a queue that grows: enough to make it grow twice, unless it is large already. */
export function longestBacklog(capacity: number): number {
  return capacity + Math.min(3 * capacity + 64, 4096);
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
  /** How many items fit for certain. Of messages, that is one. */
  readonly #sureCapacity: number;
  readonly #isBroadcast: boolean;
  #lastCall: Call | undefined;
  #lastCode = 0;

  constructor(
    readonly ring: Subject,
    readonly plan: StressPlan,
    buffer?: ArrayBufferLike,
  ) {
    const { hasLengths } = layoutOf(ring);
    this.threads = plan.producers + plan.consumers;
    this.cells = new Int32Array(buffer ?? new SharedArrayBuffer((this.threads + 1) * ROW * 4));
    this.capacity = ring.holds(plan.capacity);
    this.releaseStep = ring.releaseEvery?.(this.capacity) ?? 1;
    const backlog = Math.ceil(longestBacklog(this.capacity) / (hasLengths ? plan.chunk : 1));
    this.#sureCapacity = ring.whenFull === "grow" ? backlog : hasLengths ? 1 : this.capacity;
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

  enter(thread: number, call: Call, argument: number, reach: number): void {
    const { cells } = this;
    const row = (thread + 1) * ROW;
    const entry = row + HISTORY + (cells[row + LATEST] & (HISTORY_LENGTH - 1)) * ENTRY;
    if (call !== this.#lastCall) this.#lastCode = CODES.get((this.#lastCall = call)) as number;
    cells[entry] = this.#lastCode;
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
        call: ALL_CALLS[field(age, 0) - 1],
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

  /** The room or the data that a thread has for certain, so long as every other call in progress is stuck. */
  surelyAvailable(thread: number): number {
    if (thread >= this.plan.producers) return this.written(DONE) - this.taken(DONE, thread);
    let written = this.get(thread, DONE);
    for (let other = 0; other < this.plan.producers; other++) {
      // A write that has not returned may have put in all but its last frame.
      if (other !== thread) written += Math.max(this.get(other, DONE), this.get(other, REACH) - 1);
    }
    const released = this.released(DONE);
    return this.#sureCapacity - (written - (released - (released % this.releaseStep)));
  }

  /** How far the other side is with `close`. Only rounds of two threads close. */
  peerParting(thread: number): number {
    return this.plan.parting === "leave" || this.threads > 2 ? STAYS : this.get(1 - thread, PARTING);
  }

  /** Whether this thread is in a wait or a blocking call that has every reason to end. */
  isDueToWake(thread: number): boolean {
    const wants = this.get(thread, WANTS);
    return wants > 0 && (this.surelyAvailable(thread) >= wants || this.peerParting(thread) === PARTED);
  }

  /** Whether this thread is in one that may need the other side to go on. */
  isWaiting(thread: number): boolean {
    return this.get(thread, WANTS) > 0 && !this.isDueToWake(thread);
  }
}
