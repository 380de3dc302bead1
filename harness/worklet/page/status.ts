import { ALL_CALLS } from "../../../spec/calls.js";
import type { BrowserThread } from "./job.js";

export const SET_UP = ["loading the module", "createRing", "attachProducer", "attachConsumer"] as const;
const ACTIVITIES = [...SET_UP, ...ALL_CALLS.map(({ name }) => name)] as const;

/** Something that a thread does in the user's code. */
export type Activity = (typeof ACTIVITIES)[number];

const ACTIVITY_NUMBERS = new Map(ACTIVITIES.map((activity, index) => [activity, index]));

/** Grows by one as a call starts and by one as it ends, so it is odd during a call. */
const STEPS = 0;
const ACTIVITY = 1;
const POSITION = 2;
const ASLEEP = 3;
const STOPPED = 4;
const RELEASED = 5;
const WORDS = 32;

export interface StatusReading {
  readonly steps: number;
  readonly isInCall: boolean;
  /** The current call, or else the last. */
  readonly call: Activity;
  /** How many of the ring's frames the thread has moved. */
  readonly position: number;
}

export function allocateStatus(): SharedArrayBuffer {
  return new SharedArrayBuffer(2 * WORDS * Int32Array.BYTES_PER_ELEMENT);
}

/** What one thread is doing, kept in shared memory so that the page can see it even when the thread hangs. */
export class ThreadStatus {
  readonly #words: Int32Array;

  constructor(memory: SharedArrayBuffer, thread: BrowserThread) {
    this.#words = new Int32Array(memory, thread === "worker" ? 0 : memory.byteLength / 2, WORDS);
  }

  enter(activity: Activity): void {
    this.#words[ACTIVITY] = ACTIVITY_NUMBERS.get(activity) as number;
    Atomics.add(this.#words, STEPS, 1);
  }

  leave(): void {
    Atomics.add(this.#words, STEPS, 1);
  }

  get call(): Activity {
    return ACTIVITIES[this.#words[ACTIVITY]];
  }

  get position(): number {
    return Atomics.load(this.#words, POSITION);
  }

  set position(frames: number) {
    Atomics.store(this.#words, POSITION, frames);
  }

  get isStopped(): boolean {
    return Atomics.load(this.#words, STOPPED) === 1;
  }

  stop(): void {
    Atomics.store(this.#words, STOPPED, 1);
  }

  /** Lets the thread start moving data. */
  release(): void {
    Atomics.store(this.#words, RELEASED, 1);
    Atomics.notify(this.#words, RELEASED);
  }

  waitForRelease(): void {
    Atomics.wait(this.#words, RELEASED, 0);
  }

  sleep(milliseconds: number): void {
    Atomics.store(this.#words, ASLEEP, 1);
    Atomics.wait(this.#words, ASLEEP, 1, milliseconds);
  }

  wake(): void {
    if (Atomics.exchange(this.#words, ASLEEP, 0) === 1) Atomics.notify(this.#words, ASLEEP);
  }

  read(): StatusReading {
    const steps = Atomics.load(this.#words, STEPS);
    return { steps, isInCall: steps % 2 !== 0, call: this.call, position: this.position };
  }
}
