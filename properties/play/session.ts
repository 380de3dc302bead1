import type { ClauseId } from "../../spec/clauses.js";
import { describeThrown } from "../../spec/errors.js";
import { hasFrames, type OpenRing, type Subject } from "../../spec/subject.js";
import { type Call, type Run, sideOf } from "../calls.js";
import { Oracle } from "../oracle.js";
import { frameNumbers, Samples } from "../../core/data/values.js";
import { CallersArray, reuseKey, shapeFor } from "./arrays.js";
import { type Allowed, expecting, isAllowed, Mismatch } from "./mismatch.js";

/** One call as it was made, with what a trace needs to show it. */
export interface Step {
  readonly call: Call;
  readonly isOnCopy: boolean;
  /** The number of the first plain frame that it could write. */
  readonly first: number;
  timeoutMs?: number;
  hasReturned: boolean;
  result?: unknown;
  /** What `readMessage` handed out. */
  view?: unknown;
  /** The numbers of the first few frames that came out, once they were found right. */
  frames?: readonly number[];
  /** How many frames each slice had. */
  slices?: readonly number[];
}

/** A ring, and what it should hold. */
export interface Tracked {
  open: OpenRing;
  readonly oracle: Oracle;
  readonly isCopy: boolean;
}

/** The state of one run: the ring, its model, and the calls so far. */
export class Session {
  readonly steps: Step[] = [];
  readonly samples: Samples;
  /** The bytes of each message that was offered, by the number that stands for it in the model. */
  readonly messages: Uint8Array[] = [];
  current: Tracked;
  /** After `copyRing`, the ring that calls do not go to. */
  other: Tracked | undefined;
  /** The number of the next plain frame. */
  next = 0;
  /** Set when the contract no longer says what the ring does. */
  isOver = false;
  readonly #reused = new Map<string, CallersArray>();

  /** @param ignored Clauses not to check, among those that a run can go on after. */
  constructor(
    readonly ring: Subject,
    readonly size: Omit<Run, "calls">,
    open: OpenRing,
    readonly ignored: ReadonlySet<ClauseId> = new Set(),
  ) {
    this.current = { open, oracle: new Oracle(ring, size), isCopy: false };
    this.samples = new Samples(ring.element, open.shape.channels);
  }

  get oracle(): Oracle {
    return this.current.oracle;
  }

  /** The call being made. */
  get step(): Step {
    return this.steps[this.steps.length - 1];
  }

  /** What the ring's counts count. */
  get unit(): string {
    if (this.ring.layout === "messages") return "message";
    return hasFrames(this.ring) ? "frame" : "element";
  }

  begin(call: Call): Step {
    const step: Step = { call, isOnCopy: this.current.isCopy, first: this.next, hasReturned: false };
    this.steps.push(step);
    return step;
  }

  /** The numbers of the next frames to write. */
  takeFrames(count: number, value?: number): number[] {
    this.next += count;
    return frameNumbers(this.next - count, count, value);
  }

  /** The array for the call being made, holding these frames. */
  arrayFor(count: number, frames: readonly number[]): CallersArray {
    const { call } = this.step;
    const key = call.reuse ? reuseKey(call, count) : "";
    const array =
      this.#reused.get(key) ?? new CallersArray(shapeFor(this.current.open.shape, call), this.samples, call, count);
    if (call.reuse) this.#reused.set(key, array);
    return array.load(frames);
  }

  /** Makes the current call, on its side of the ring. */
  invoke(...args: unknown[]): unknown {
    const { call } = this.step;
    const { producers, consumers } = this.current.open;
    const side = (sideOf(call) === "producer" ? producers : consumers)[call.by ?? 0];
    return this.enter(() => (side as Record<string, (...args: unknown[]) => unknown>)[call.op](...args));
  }

  /** Runs some of the ring's code as the current call. */
  enter<T>(code: () => T): T {
    const { step } = this;
    try {
      const result = code();
      step.result = result;
      step.hasReturned = true;
      return result;
    } catch (thrown) {
      throw threw(step.call.op, thrown);
    }
  }

  /** Insists that the current call gave one of the allowed results. */
  require(allowed: Allowed, clause: ClauseId, explain: () => string): void {
    if (!isAllowed(allowed, this.step.result))
      throw new Mismatch({ clause, message: explain(), ...expecting(allowed) });
  }
}

export function threw(op: string, thrown: unknown): Mismatch {
  return new Mismatch({
    clause: "call.no-throw",
    message: `${op} threw ${describeThrown(thrown).replace(/\.$/, "")}`,
    expected: "no exception",
    actual: `threw ${describeThrown(thrown)}`,
    thrown,
  });
}
