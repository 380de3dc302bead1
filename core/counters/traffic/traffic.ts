import type { Call } from "../../../spec/calls.js";
import { isSingle, mayBlock } from "../../../spec/offered.js";
import { callOf, countOf, type Op, sideOf } from "../../../spec/op.js";
import { longestBlock } from "../../../spec/subject.js";
import type { Resumable } from "../../guard.js";
import { CheckedRing } from "./checked-ring.js";
import { lengthOfMessage } from "./contents.js";
import { LONG_REPEAT, repeat } from "./fast-paths.js";
import { isTransfer } from "./plan.js";

/** Runs work, and gives false if it had to be stopped: `finishes`, where there is one. */
export type HangGuard = (resume: Resumable, limitMs: number) => Promise<boolean>;

/** An op, or work that makes its calls itself. */
export type TrafficStep = Op | Resumable;

/** Stands in for an exception where a call had to be stopped. */
export const HANG = new Error("the call did not return");

/** After this long a run goes back to the guard, so that a slow ring is never taken for one that hangs. The calls stay the same. */
const BETWEEN_GUARDS_MS = 50;
const PAUSE = Promise.resolve();
const LOOK_AT_THE_CLOCK: Resumable = () => undefined;

/** Data on its way through one ring. An op is cut down to what can be done, so any part of a run is a run. */
export class Traffic extends CheckedRing {
  /** Set them to hear of each op, and of each of the calls that it stands for, before it is made. */
  onOp: ((op: Op) => void) | undefined;
  onCall: (() => void) | undefined;
  /** Set it to end a run early. It is asked before each step, and so at the same places on any machine. */
  isSpent: (() => boolean) | undefined;

  /** How many frames are in flight, beyond those that a delay always holds. */
  get size(): number {
    const { model, plan } = this;
    if (!plan.hasLengths) return model.backlog - (plan.subject.delay?.(plan.holds) ?? 0);
    return model
      .queueOf({ by: model.readers[0] })
      .frames()
      .reduce((sum, number) => sum + lengthOfMessage(number), 0);
  }

  /** How many more frames fit. Where only the ring knows, it is a guess. */
  get room(): number {
    return this.model.limit === Infinity ? Math.max(0, this.plan.holds - this.size) : this.model.room().least;
  }

  /** Makes the ops. Gives what went wrong, if anything did: a `WrongResult`, what the ring threw, or `HANG`. */
  async run(
    ops: Iterable<TrafficStep>,
    guard: HangGuard,
    limitMs: number,
  ): Promise<{ readonly thrown: unknown } | undefined> {
    const calls = this.#callsOf(ops);
    let stop: { readonly thrown: unknown } | undefined;
    let until = 0;
    const fail = (thrown: unknown): undefined => void (stop ??= { thrown });
    const resume: Resumable = () => {
      try {
        for (let next; !stop && !this.isSpent?.() && !(next = calls.next()).done; ) {
          const pending = typeof next.value === "function" ? next.value() : this.#announceAndMake(next.value);
          if (pending) return pending.then(undefined, fail);
          if (performance.now() > until) return PAUSE;
        }
      } catch (thrown) {
        fail(thrown);
      }
      return undefined;
    };
    // Each return to the guard starts a thread, so a ring that always gives promises does not go back for each.
    const goOn = async (pending: ReturnType<Resumable>): Promise<void> => {
      for (; pending && pending !== PAUSE; pending = performance.now() < until ? resume() : undefined) await pending;
    };
    const guarded: Resumable = () => {
      until = performance.now() + BETWEEN_GUARDS_MS;
      const pending = resume();
      return pending && !callOf(this.op).isAsync ? goOn(pending) : pending;
    };
    if (!(await guard(guarded, limitMs))) fail(HANG);
    return stop;
  }

  #announceAndMake(op: Op): Promise<void> | undefined {
    this.op = op;
    this.onCall?.();
    return this.make(op);
  }

  *#callsOf(ops: Iterable<TrafficStep>): Generator<TrafficStep> {
    const { plan } = this;
    for (const op of ops) {
      if (typeof op === "function") {
        yield op;
        continue;
      }
      this.onOp?.(op);
      const call = callOf(op);
      if (plan.subject.delay && call.effect === "put") yield* this.#steps(call, countOf(op));
      else if (!isSingle(call) && this.model.readers.length === 1 && call.effect !== "discard") {
        const fitted = this.#fitted(op, call);
        if (fitted) yield fitted;
      } else yield* this.#each(op, call);
      if (call.effect !== "discard") continue;
      // The producer takes up a new format, and the room of a flush is due back after the consumer's next call.
      const adoption = plan.others.find((other) => callOf(other).gives === "format");
      if (adoption) yield* this.#each(adoption, callOf(adoption));
      if (this.model.isFlushing) yield* this.#each(plan.transfer(plan.takes[0], 1), plan.takes[0]);
    }
  }

  /** A delay moves in steps: some frames in, and as many out. A put stands for all of them. */
  *#steps(put: Call, count: number): Generator<TrafficStep> {
    const { takes, subject, holds } = this.plan;
    const take = takes.find((way) => isSingle(way) === isSingle(put)) ?? takes[0];
    const most = isSingle(put) || isSingle(take) ? 1 : longestBlock(subject, holds);
    for (let left = count; left > 0; left -= most) {
      for (const call of [put, take]) yield* this.#each({ op: call.name, count: Math.min(left, most) }, call);
    }
  }

  /** A call that moves one frame is repeated for its count, and each reader of a broadcast ring makes each call. */
  *#each(op: Op, call: Call): Generator<TrafficStep> {
    const count = isSingle(call) && isTransfer(call) ? countOf(op) : 1;
    const one = count > 1 ? { ...op, count: 1 } : op;
    const readers = sideOf(op) === "consumer" && call.side !== "adapter" ? this.model.readers : [0];
    let done = 0;
    const isLong = count >= LONG_REPEAT;
    for (let more; isLong && done < count && (more = repeat(this, one, call, count - done)) > 0; done += more) {
      yield LOOK_AT_THE_CLOCK;
    }
    for (; done < count; done++) {
      for (const by of readers) {
        const fitted = this.#fitted(by > 0 ? { ...one, by } : one, call);
        if (fitted) yield fitted;
      }
    }
  }

  /** As much of a call as the contract gives a meaning and lets return, if that is any. */
  #fitted(op: Op, call: Call): Op | undefined {
    const { model, plan } = this;
    if (!isTransfer(call)) return model.allows(op) ? op : undefined;
    const isPut = call.effect === "put";
    // Which messages such a ring drops depends on its headers, so it is never asked to.
    if (isPut && model.losesMessages && model.backlog > 1) return undefined;
    if (isSingle(call)) return model.allows(op) ? op : undefined;
    const isExact = call.carrier === "slices" || call.follows || (isPut && mayBlock(plan.subject, call));
    const most = isExact ? (isPut ? this.room : model.queued(op)) : plan.holds + 1;
    const fitted = countOf(op) > most ? { ...op, count: most } : op;
    if (!call.follows) return model.allows(fitted) ? this.#timed(fitted, call) : undefined;
    return most > 0 && model.allows({ ...fitted, op: call.follows as Op["op"] })
      ? this.#timed(fitted, call)
      : undefined;
  }

  #timed(op: Op, call: Call): Op {
    return call.effect === "put" && call.parameters.includes("time") ? { ...op, time: [this.written, 0] } : op;
  }
}
