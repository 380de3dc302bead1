import { type CallArguments, callerOf } from "../../core/caller.js";
import { frameNumbers, Samples } from "../../core/data/values.js";
import type { ScenarioSize } from "../../core/scenario.js";
import type { Call } from "../../spec/calls.js";
import type { Shape } from "../../spec/chunks.js";
import type { ClauseId } from "../../spec/clauses.js";
import { layoutOf } from "../../spec/layouts.js";
import { type Allowed, isAllowed } from "../../spec/model/allowed.js";
import { Model } from "../../spec/model.js";
import { callOf, type Op, sideOf } from "../../spec/op.js";
import type { OpenRing, Subject } from "../../spec/subject.js";
import { CallersArray, reuseKey } from "./arrays.js";
import { expecting, Mismatch, threw } from "./mismatch.js";

/** One call as it was made, with what a trace needs to show it. */
export interface PlayedCall {
  readonly op: Op;
  readonly call: Call;
  readonly isOnCopy: boolean;
  /** That of the frames on its side of the ring. */
  shape: Shape;
  /** The number of the first plain frame that it could write. */
  first: number;
  /** It is where a call that has to wait is made, or where that call comes to its end. */
  readonly phase?: "waits" | "resumes";
  /** It was made inside this call, which was paused. */
  readonly inside?: Op;
  timeoutMs?: number;
  hasReturned: boolean;
  gavePromise?: boolean;
  result?: unknown;
  /** The message that it gave to its callback, or put in its target. */
  message?: unknown;
  /** The length of that target. */
  targetLength?: number;
  /** The numbers of the first few frames that came out, once they were found right. */
  frames?: readonly number[];
  /** How many frames each slice had. */
  slices?: readonly number[];
  /** What it gave, as text, where the result does not show it. */
  show?: () => string;
}

/** The arguments for a call, and the check of what it gave, which returns how many frames it moved. */
export interface Invocation {
  readonly given: CallArguments;
  judge(): number;
}

/** Makes the arguments for the current call of a session. */
export type Player = (session: Session, op: Op) => Invocation;

/** A ring, and what it should hold. */
export interface TrackedRing {
  open: OpenRing;
  model: Model;
  readonly isCopy: boolean;
}

/** The state of one run: the ring, its model, and the calls so far. */
export class Session {
  readonly steps: PlayedCall[] = [];
  readonly samples: Samples;
  /** The bytes of each message that was offered, by the number that stands for it in the model. */
  readonly messages: Uint8Array[] = [];
  /** The clauses that it has put to the test, of those that a run may never get to. */
  readonly tested = new Set<ClauseId>();
  current: TrackedRing;
  /** After a copy, the ring that calls do not go to. */
  other: TrackedRing | undefined;
  /** The call that was left waiting. */
  waiting:
    | {
        readonly step: PlayedCall;
        readonly invocation: Invocation;
        readonly promise: Promise<unknown>;
        hasSettled: boolean;
      }
    | undefined;
  /** The number of the next plain frame. */
  next = 0;
  /** How many calls the ring has been given. */
  calls = 0;
  /** Set when the contract no longer says what the ring does. */
  isOver = false;
  readonly #reused = new Map<string, CallersArray>();

  /**
   * @param ignored Clauses not to check, among those that a run can go on after.
   * @param onCall Is told before each call.
   */
  constructor(
    readonly ring: Subject,
    readonly size: ScenarioSize,
    open: OpenRing,
    readonly ignored: ReadonlySet<ClauseId> = new Set(),
    private readonly onCall?: (session: Session) => void,
  ) {
    this.current = { open, model: new Model(ring, size), isCopy: false };
    this.samples = new Samples(ring.element, open.shape.channels);
  }

  get model(): Model {
    return this.current.model;
  }

  /** The call being made. */
  get step(): PlayedCall {
    return this.steps[this.steps.length - 1];
  }

  /** What the ring's counts count. */
  get unit(): string {
    return layoutOf(this.ring).unit;
  }

  begin(op: Op, more?: Pick<PlayedCall, "phase" | "inside">): PlayedCall {
    const { open, model, isCopy } = this.current;
    const { channels } = sideOf(op) === "producer" ? model.adopted : model.format;
    const shape = channels === open.shape.channels ? open.shape : { ...open.shape, channels };
    const step: PlayedCall = {
      op,
      call: callOf(op),
      isOnCopy: isCopy,
      shape,
      first: this.next,
      phase: more?.phase,
      inside: more?.inside,
      hasReturned: false,
      result: undefined,
      frames: undefined,
    };
    this.steps.push(step);
    this.calls++;
    return step;
  }

  /** The numbers of the next frames to write. */
  takeFrames(count: number, value?: number): number[] {
    this.next += count;
    return frameNumbers(this.next - count, count, value);
  }

  /** The samples of a frame, in the format of the current call. */
  samplesOf(frame: number, step = this.step): unknown[] {
    return this.samples.frame(frame, step.shape.channels);
  }

  /** The array for the call being made, holding these frames. */
  arrayFor(count: number, frames: readonly number[]): CallersArray {
    const { op, shape } = this.step;
    const key = op.reuse ? reuseKey(op, count, shape) : "";
    const array = this.#reused.get(key) ?? new CallersArray(shape, this.samples, op, count);
    if (op.reuse) this.#reused.set(key, array);
    return array.load(frames);
  }

  /** The producer or the consumer that makes an op. */
  sideFor(op: Op): object {
    const { producers, consumers } = this.current.open;
    return (sideOf(op) === "producer" ? producers : consumers)[op.by ?? 0];
  }

  /** Makes the current call. */
  invoke(given: CallArguments, side = this.sideFor(this.step.op)): unknown {
    return this.enter(() => callerOf(this.step.call)(side, given));
  }

  /** Runs some of the ring's code as the current call. */
  enter<T>(code: () => T): T {
    const { step } = this;
    this.onCall?.(this);
    step.hasReturned = false;
    try {
      const result = code();
      step.result = result;
      step.hasReturned = true;
      return result;
    } catch (thrown) {
      throw thrown instanceof Mismatch ? thrown : threw(step.op.op, thrown);
    }
  }

  /** Insists that the current call gave one of the allowed results. */
  require(allowed: Allowed, clause: ClauseId, explain: () => string): void {
    if (!isAllowed(allowed, this.step.result))
      throw new Mismatch({ clause, message: explain(), ...expecting(allowed) });
  }
}
