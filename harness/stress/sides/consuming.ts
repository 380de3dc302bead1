import type { Consumer } from "../../../spec/contract.js";
import { counted, grouped } from "../../../spec/phrases.js";
import type { Receiving } from "../data/items.js";
import { nounFor, threadName } from "../plan.js";
import { CALL_CODES, CALM, CARRY_ON, ENDED, GONE, PHASE, REACH } from "../state.js";
import { diagnose, type WrongItem } from "../verify/diagnose.js";
import { StreamVerifier } from "../verify/verifier.js";
import { StressViolation } from "../violation.js";
import { Availability } from "./availability.js";
import { Pace, type Role, type Turn } from "./role.js";
import type { StressSide } from "./side.js";

type Look = "available" | "peek" | "at" | "skip";

/** Reads and checks until the producers have ended and the ring is empty. */
export class Consuming implements Role {
  readonly #moves: Receiving[];
  readonly #codes: number[];
  readonly #looks: Look[];
  readonly #availability: Availability;
  readonly #pace: Pace;
  readonly #verifier: StreamVerifier;
  /** After how many frames this consumer leaves. */
  readonly #leavesAt: number;
  #isCalm = false;
  /** The ring has said that the producer has closed. */
  #sawClose = false;

  constructor(readonly side: StressSide<Consumer>) {
    const { ring, plan, state, thread } = side;
    const isLeaver = plan.parting === "leave" && thread === state.threads - 1;
    this.#verifier = new StreamVerifier(ring, side.items, state);
    this.#moves = side.choose(ring.layout === "messages" ? ["pop", "readMessage"] : ["read", "readSlices", "pop"]);
    this.#codes = this.#moves.map((move) => CALL_CODES[move]);
    const knowsPlace = this.#verifier.isWhole && plan.producers === 1;
    const looks: Look[] = knowsPlace ? ["available", "available", "peek", "at", "skip"] : ["available"];
    this.#looks = plan.looks && !plan.laps ? side.choose(looks) : [];
    this.#availability = new Availability(side);
    this.#pace = new Pace(side);
    this.#leavesAt = isLeaver ? side.random.below(4 * state.capacity) : Infinity;
  }

  get fingerprints(): number {
    return this.#verifier.fingerprints;
  }

  turn(): Turn {
    const { side } = this;
    const { plan, random, state } = side;
    if (side.done >= this.#leavesAt) return this.#part("leave");
    if (plan.parting === "consumer" && state.haveReached(ENDED, 0, 1)) return this.#part("close");
    if (plan.waits && !this.#isCalm && state.signal !== CARRY_ON && plan.parting !== "producer") {
      this.#isCalm = true;
      state.set(side.thread, PHASE, CALM);
    }
    if (this.#availability.owed > 0) return this.#read();
    if (this.#pace.holdsBack()) return "idle";
    if (plan.parting === "producer" && !this.#sawClose && side.offers("peerClosed")) {
      this.#sawClose = this.#availability.askPeerClosed();
    }
    if (this.#availability.canWait && !this.#isCalm && !this.#sawClose && random.below(4) > 0) {
      return this.#availability.wait(this.#availability.drawCount(), () => void (this.#sawClose = true)) ?? "busy";
    }
    if (plan.clears && random.below(side.refusalsInRow > 0 ? 64 : 8) === 0) this.#clear();
    if (this.#looks.length > 0 && random.below(2) === 0) this.#look(random.pick(this.#looks));
    return this.#read();
  }

  #read(): Turn {
    const { side } = this;
    const choice = this.#moves.length > 1 ? side.random.below(this.#moves.length) : 0;
    const call = this.#moves[choice];
    const { owed } = this.#availability;
    const isLast = side.refusalsInRow > 0 && this.#isLastCall();
    const isBulk = (call === "read" || call === "readSlices") && !isLast && !this.#sawClose;
    const count = !isBulk ? 1 : owed > 0 ? Math.min(owed, side.plan.chunk) : side.drawCount();
    const stepsBefore = isLast || this.#sawClose ? side.othersSteps() : Number.NaN;
    if (owed > 0) this.#availability.beforeClaim();
    this.#verifier.beforeRead();
    const moved = this.#take(choice, count);
    if (owed > 0) this.#availability.afterClaim(call, count, moved);
    if (moved > 0) {
      this.#judge(call, this.#verifier.follow(moved));
      side.counts.verified += moved;
      return "busy";
    }
    if (!isLast && !this.#sawClose) return "idle";
    return this.#foundEmpty(call, isLast, side.othersSteps() === stepsBefore);
  }

  #take(choice: number, count: number): number {
    const { side } = this;
    const call = this.#moves[choice];
    side.enter(this.#codes[choice], count, count);
    return side.settle(call, count, side.items.receive(side.calls, call, count));
  }

  /** Whether nothing more will be written. */
  #isLastCall(): boolean {
    const { state, plan } = this.side;
    return state.signal !== CARRY_ON && plan.parting !== "consumer" && state.haveReached(ENDED, 0, plan.producers);
  }

  /** A refusal proves the ring empty only if it was undisturbed: a ring with a lock may refuse for that alone. */
  #foundEmpty(call: Receiving, isLast: boolean, isUndisturbed: boolean): Turn {
    const { side } = this;
    const { state, plan, thread } = side;
    if (!side.isAlone) {
      // The first consumer stays behind to take what the others' refusals left.
      const isLeftAlone = isUndisturbed && state.haveReached(GONE, thread + 1, state.threads);
      return thread > plan.producers || isLeftAlone ? "finished" : "idle";
    }
    const unfinished = this.#verifier.unfinished();
    if (isLast && !unfinished && (isUndisturbed || this.#verifier.isWhole)) return this.#finish();
    if (!unfinished || !isUndisturbed) return "idle";
    const { producer, place, written } = unfinished;
    const wrote = `${plan.producers > 1 ? "" : "the "}${threadName(plan, producer)} wrote ${counted(written, nounFor(side.ring))}`;
    if (place > written) throw side.violation("threads.no-duplicate", `calls gave ${grouped(place)}, but ${wrote}.`);
    throw side.violation(
      plan.parting === "producer" ? "close.drains" : "threads.no-loss",
      `${call} found the ring empty with the last ${grouped(written - place)} missing, after ${wrote} and ${plan.parting === "producer" ? "closed" : "stopped"}.`,
    );
  }

  #finish(): Turn {
    if (this.side.plan.parting === "producer" && this.side.offers("peerClosed")) this.#availability.askPeerClosed();
    return "finished";
  }

  #look(look: Look): void {
    const { side } = this;
    if (look === "available") return this.#availability.askAvailable();
    if (look === "skip") return this.#skip(side.drawCount());
    const index = look === "at" ? side.drawCount() - 1 : 0;
    if (side.ask(look, index, () => side.items.receive(side.calls, look, index)) === 0) return;
    this.#judge(look === "at" ? `at(${index})` : look, this.#verifier.look(index));
  }

  #skip(count: number): void {
    const { side } = this;
    side.enter(CALL_CODES.skip, count, count);
    this.#verifier.skip(side.settle("skip", count, side.calls.skip?.(count)));
    const written = side.state.written(REACH);
    if (side.done <= written) return;
    throw side.violation("threads.no-loss", `skip went ${grouped(side.done - written)} past all that was written.`);
  }

  #clear(): void {
    const { side } = this;
    this.#verifier.clearing(() => side.discard("clear", () => side.calls.clear?.()));
    side.counts.clears++;
  }

  #part(call: "close" | "leave"): Turn {
    this.side.part(call, () => this.side.calls[call]?.());
    return "finished";
  }

  #judge(call: string, wrong: WrongItem | undefined): void {
    if (!wrong) return;
    const { clause, message } = diagnose(wrong);
    const violation = this.side.violation(clause, `${call} ${message}`);
    if (clause !== "threads.no-loss" || !this.#comesLater(wrong)) throw violation;
    throw new StressViolation({
      ...violation.failure,
      clause: "order.fifo",
      message: `${violation.message} What was due came later.`,
    });
  }

  /** Tells a wrong order from a loss, by reading on for a little. */
  #comesLater({ items, state, producer, place, item, limit }: WrongItem): boolean {
    const isAtHand = (from: number, to: number): boolean =>
      Array.from({ length: to - from }).some((_, index) => items.matching(from + index, 1, producer, place) === 1);
    if (!items.isDistinct || !this.#verifier.isWhole || state.plan.looks) return false;
    if (isAtHand(item, item + limit)) return true;
    const left = Math.min(state.written(REACH) - this.side.done, 1024);
    return Array.from({ length: left }).some(() => isAtHand(0, this.#take(0, 1)));
  }
}
