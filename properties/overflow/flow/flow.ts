import type { Consumer, Producer } from "../../../spec/contract.js";
import { showValue } from "../../../spec/phrases.js";
import type { QueuePicture, TracedCall } from "../../../spec/results.js";
import type { OpenRing, Subject } from "../../../spec/subject.js";

export const PUTS = ["write", "writeSlices", "push", "writeMessage"] as const;
export const TAKES = ["read", "readSlices", "pop", "readMessage"] as const;
/** `room` is the producer's `available`. */
export const OTHERS = ["available", "room", "isEmpty", "isFull", "peek", "at", "skip", "clear", "flush"] as const;

export type Put = (typeof PUTS)[number];
export type Take = (typeof TAKES)[number];
export type CallName = Put | Take | (typeof OTHERS)[number];

/**
 * A call and its one number: how many frames, the index for `at`, or the length of a message. `push` and `pop` are
 * repeated for each frame. Every call is valid in every state, so any part of a run is a run.
 */
export type Call = readonly [name: CallName, amount: number];

/** A ring gave something else than the model. */
export class Mismatch extends Error {
  constructor(
    readonly actual: string,
    readonly expected: string,
  ) {
    super(`gave ${actual}, expected ${expected}`);
  }
}

/** What the flows through rings of one size have in common. */
export interface FlowPlan {
  readonly subject: Subject;
  /** The calls to use. */
  readonly calls: readonly CallName[];
}

/**
 * Data on its way through one ring, with every result checked. The model is two positions in a known pattern, so it
 * costs the same after 2^32 frames as after one. For messages, a frame is a byte of payload.
 */
export abstract class Flow {
  /** How many frames have gone in. */
  written = 0;
  /** How many have come out, or were discarded. */
  protected taken = 0;
  /** Set it to have each call noted. */
  trace: TracedCall[] | undefined;
  /** Set it to hear of each call before it is made. */
  onCall: ((call: Call) => void) | undefined;
  protected readonly producer: Producer;
  /** Several only for a broadcast ring, where each makes every call. */
  protected readonly consumers: readonly Consumer[];
  /** The ways to move data, fastest first. */
  readonly puts: readonly Put[];
  readonly takes: readonly Take[];
  protected name: CallName = "available";
  protected amount = 0;

  constructor(
    readonly ring: OpenRing,
    readonly plan: FlowPlan,
  ) {
    this.producer = ring.producers[0];
    this.consumers = ring.consumers;
    this.puts = PUTS.filter((name) => plan.calls.includes(name));
    this.takes = TAKES.filter((name) => plan.calls.includes(name));
  }

  /** How many frames are in flight. */
  get size(): number {
    return this.written - this.taken;
  }

  make([name, amount]: Call): void {
    this.onCall?.([name, amount]);
    this.begin(name, amount);
    this.perform(name, amount);
  }

  /** How many more frames fit. For messages it is a guess. */
  get room(): number {
    return this.ring.capacity - this.size;
  }

  /** Moves `count` frames by every way that the ring has, always in the same calls, and keeps the ring nearly full. */
  abstract advance(count: number): void;

  /** Moves at least `count` frames as fast as can be, with data in flight throughout. */
  abstract hurry(count: number): void;

  /** Takes frames out until at most `size` are left. */
  abstract drainTo(size: number): void;

  /** The call in progress, as it would be written. */
  abstract describe(): string;

  /** What should be queued. */
  abstract picture(): QueuePicture;

  protected abstract perform(name: CallName, amount: number): void;

  protected begin(name: CallName, amount: number): void {
    this.name = name;
    this.amount = amount;
  }

  /** Checks what the call in progress gave. Call it before the positions move. */
  protected expect(actual: unknown, expected: unknown): void {
    if (actual !== expected) throw new Mismatch(showValue(actual), showValue(expected));
    this.trace?.push({ call: this.describe(), actual: showValue(actual) });
  }

  /** `clear` and `flush`. The room is due back only after the consumer's next call, so that follows. */
  protected discard(name: "clear" | "flush"): void {
    if (name === "flush") this.producer.flush?.();
    else for (const consumer of this.consumers) consumer.clear?.();
    this.trace?.push({ call: this.describe() });
    this.taken = this.written;
    if (name === "clear") return;
    this.begin(this.takes[0], 1);
    this.perform(this.takes[0], 1);
  }
}
