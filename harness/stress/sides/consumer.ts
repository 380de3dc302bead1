import { andThen } from "../../../core/caller.js";
import { threadNames } from "../../../core/scenario.js";
import { showCall } from "../../../core/trace.js";
import type { Call } from "../../../spec/calls.js";
import { layoutOf } from "../../../spec/layouts.js";
import { isSingle } from "../../../spec/offered.js";
import { counted, grouped } from "../../../spec/phrases.js";
import { StressViolation } from "../failure.js";
import { hasGaps, mustBlock } from "../plan.js";
import { CARRY_ON, COMMITTED, DONE, DRAINING, ENDED, GONE, PHASE, REACH, STAYS } from "../state.js";
import { diagnose, type WrongItem } from "../verify/diagnose.js";
import { StreamVerifier } from "../verify/verifier.js";
import { Availability } from "./availability.js";
import { StressSide, type StressTurn } from "./side.js";

/** How far it reads on to see whether an item that is missing comes later. */
const MOST_READ_ON = 1024;

/** Reads and checks until the producers have ended and the ring is empty. */
export class StressConsumer extends StressSide {
  readonly #availability = new Availability(this);
  readonly #verifier = new StreamVerifier(this.items, this.state);
  readonly #looks = this.#looksToMake();
  readonly #blocks = this.ring.whenShort === "block";
  /** After how many frames this consumer leaves. */
  readonly #leavesAt =
    this.plan.parting === "leave" && this.thread === this.state.threads - 1
      ? this.random.below(4 * this.state.capacity)
      : Infinity;
  #isDraining = false;

  get fingerprints(): number {
    return this.#verifier.fingerprints;
  }

  turn(): StressTurn {
    const { plan, state, calls } = this;
    const availability = this.#availability;
    if (this.done >= this.#leavesAt) return this.part(calls.leave as Call);
    if (plan.parting === "consumer" && state.haveReached(ENDED, 0, 1)) {
      return this.ring.whenFull === "block" && !state.isWaiting(0) ? "idle" : this.part(calls.close as Call);
    }
    if ((plan.waits || this.#blocks) && state.signal !== CARRY_ON && plan.parting !== "producer") {
      this.#isDraining = true;
      state.set(this.thread, PHASE, DRAINING);
    }
    if (availability.owed > 0) return this.#read();
    if (this.holdsBack()) return "idle";
    if (plan.parting !== "producer" || availability.sawClose) return this.#waitOrRead();
    return andThen(availability.askPeerClosed(), () => this.#waitOrRead());
  }

  #looksToMake(): Call[] {
    const { plan, calls } = this;
    if (!plan.looks || plan.laps) return [];
    const knowsPlace = this.#verifier.isWhole && plan.producers === 1;
    return [...(calls.count ? [calls.count, calls.count] : []), ...(knowsPlace ? calls.looks : [])];
  }

  #waitOrRead(): StressTurn {
    const { random } = this;
    const availability = this.#availability;
    if (availability.canWait && !this.#isDraining && !availability.sawClose && random.below(4) > 0) {
      return availability.wait();
    }
    const clears = this.plan.clears && random.below(this.refusalsInRow > 0 ? 64 : 8) === 0;
    if (!clears && (this.#looks.length === 0 || random.below(2) === 0)) return this.#read();
    return this.#readAfter(clears ? this.#clear() : this.#look(random.pick(this.#looks)));
  }

  #readAfter(other: unknown): StressTurn {
    return andThen(other, () => this.#read());
  }

  #read(): StressTurn {
    const instead = this.#blocks && this.#isDraining ? this.#insteadOfBlocking() : undefined;
    if (instead) return instead;
    const { owed, sawClose } = this.#availability;
    const call = this.drawTransfer(owed > 0);
    const isLast = this.refusalsInRow > 0 && this.#isAllWritten();
    const isOne = isSingle(call) || isLast || sawClose;
    const count = isOne ? 1 : owed > 0 ? Math.min(owed, this.plan.chunk) : this.drawCount();
    const stepsBefore = isLast || sawClose ? this.othersSteps() : Number.NaN;
    if (owed > 0) this.#availability.beforeClaim();
    this.#verifier.beforeRead();
    this.enter(call, count, count);
    const moved = this.items.receive(call, count);
    if (typeof moved === "number") return this.#took(call, count, moved, isLast, stepsBefore);
    return moved.then((later) => this.#took(call, count, later, isLast, stepsBefore));
  }

  #took(call: Call, count: number, moved: number, isLast: boolean, stepsBefore: number): StressTurn {
    this.settle(call, count, moved);
    if (this.#availability.owed > 0) this.#availability.afterClaim(call, count, moved);
    if (moved > 0) {
      const wrong = this.#verifier.follow(moved);
      if (wrong) return this.#fail(call.name, wrong);
      this.counts.verified += moved;
      return "busy";
    }
    if (this.#blocks && mustBlock(this.ring, call)) {
      if (this.state.peerParting(this.thread) !== STAYS) return this.#foundEmpty(call, true, true);
      throw this.violation(
        "short.block",
        `${call.name} gave nothing, though the ring blocks, and no producer had closed.`,
      );
    }
    if (!isLast && !this.#availability.sawClose) return "idle";
    return this.#foundEmpty(call, isLast, this.othersSteps() === stepsBefore);
  }

  /** Once the producers may stop, a read that blocks is made only for data that is sure to come. */
  #insteadOfBlocking(): StressTurn | undefined {
    const { state, plan, thread } = this;
    const isAllWritten = this.#isAllWritten();
    // The first consumer stays behind to take what the others leave.
    if (!this.isAlone && thread > plan.producers) return "finished";
    const isAlone = this.isAlone || state.haveReached(GONE, thread + 1, state.threads);
    let coming = 0;
    for (let by = 0; by < plan.producers; by++) coming += Math.max(state.get(by, DONE), state.get(by, COMMITTED));
    if (isAlone && !hasGaps(plan) && coming > state.taken(DONE, thread)) return undefined;
    this.#availability.owed = 0;
    return isAlone && isAllWritten ? "finished" : this.refuse();
  }

  #isAllWritten(): boolean {
    const { state, plan } = this;
    return state.signal !== CARRY_ON && plan.parting !== "consumer" && state.haveReached(ENDED, 0, plan.producers);
  }

  /** A refusal proves the ring empty only if it was undisturbed: a ring may refuse while another thread is in mid-call. */
  #foundEmpty(call: Call, isLast: boolean, isUndisturbed: boolean): StressTurn {
    const { state, plan, thread } = this;
    if (!this.isAlone) {
      const isLeftAlone = isUndisturbed && state.haveReached(GONE, thread + 1, state.threads);
      return thread > plan.producers || isLeftAlone ? "finished" : "idle";
    }
    const hasClosed = plan.parting === "producer";
    const unfinished = this.#verifier.unfinished();
    if (isLast && !unfinished && (isUndisturbed || this.#verifier.isWhole)) {
      return hasClosed ? andThen(this.#availability.askPeerClosed(), (): StressTurn => "finished") : "finished";
    }
    if (!unfinished || !isUndisturbed) return "idle";
    const { producer, place, written } = unfinished;
    const wrote = `${plan.producers > 1 ? "" : "the "}${threadNames(plan)[producer]} wrote ${counted(written, layoutOf(this.ring).unit)}`;
    if (place > written) throw this.violation("threads.no-duplicate", `calls gave ${grouped(place)}, but ${wrote}.`);
    throw this.violation(
      hasClosed ? "close.drains" : "threads.no-loss",
      `${call.name} found the ring empty with the last ${grouped(written - place)} missing, after ${wrote} and ${hasClosed ? "closed" : "stopped"}.`,
    );
  }

  #look(call: Call): unknown {
    if (call.effect === "count") return this.#availability.askCount(call);
    if (call.effect === "skip") return this.#skip(call, this.drawCount());
    const index = call.parameters.includes("index") ? this.drawCount() - 1 : 0;
    this.enter(call, index, 0);
    return andThen(this.items.receive(call, index), (shown) => {
      this.state.exit(this.thread, shown, shown !== 0);
      const wrong = shown !== 0 && this.#verifier.look(index);
      return wrong && this.#fail(call.parameters.length > 0 ? showCall(call, { count: index }) : call.name, wrong);
    });
  }

  #skip(call: Call, count: number): unknown {
    this.enter(call, count, count);
    return andThen(this.driver.ask(call, count), (skipped) => {
      this.settle(call, count, typeof this.driver.result === "number" ? skipped : Number.NaN);
      this.#verifier.skip(skipped);
      const excess = this.done - this.state.written(REACH);
      if (excess > 0)
        throw this.violation("threads.no-loss", `${call.name} went ${grouped(excess)} past all that was written.`);
    });
  }

  #clear(): unknown {
    const hasUnread = this.#verifier.hasUnread();
    const afterClear = this.#verifier.beforeClear();
    return andThen(this.discard(), (isSure) => {
      afterClear(isSure);
      this.counts.clears++;
      if (hasUnread) this.counts.clearsOfData++;
    });
  }

  #fail(call: string, wrong: WrongItem): StressTurn {
    const { clause, message } = diagnose(wrong);
    const { failure } = this.violation(clause, `${call} ${message}`);
    const canTell = clause === "threads.no-loss" && this.items.isDistinct && this.#verifier.isWhole && !this.plan.looks;
    const reads = this.#blocks ? 0 : Math.min(this.state.written(REACH) - this.done, MOST_READ_ON);
    return andThen(canTell && this.#comesLater(wrong, wrong.item, wrong.limit, reads), (isLate): StressTurn => {
      const reordered = {
        ...failure,
        clause: "order.fifo",
        message: `${failure.message} What was due came later.`,
      } as const;
      throw new StressViolation(isLate ? reordered : failure);
    });
  }

  /** Tells a wrong order from a loss: by `count` items at hand from `first` on, and then by some more reads. */
  #comesLater(wrong: WrongItem, first: number, count: number, reads: number): boolean | Promise<boolean> {
    for (let item = first; item < first + count; item++) {
      if (this.items.matching(item, 1, wrong.producer, wrong.place) === 1) return true;
    }
    if (reads <= 0) return false;
    const [call] = this.calls.transfers;
    this.enter(call, 1, 1);
    return andThen(this.items.receive(call, 1), (moved) => {
      this.settle(call, 1, moved);
      return this.#comesLater(wrong, 0, moved, reads - 1);
    });
  }
}
