import { andThen } from "../../../core/caller.js";
import { MAX_ROUND_FRAMES } from "../../../core/replay/stress.js";
import type { Call } from "../../../spec/calls.js";
import { isAllOrNothing } from "../../../spec/model/transfers.js";
import { isSingle, mayBlock } from "../../../spec/offered.js";
import { grouped } from "../../../spec/phrases.js";
import { promisesRoom } from "../../../spec/subject.js";
import { sleep } from "../delays.js";
import { hasGaps, mustBlock } from "../plan.js";
import { CARRY_ON, COMMITTED, DRAINING, ENDED, FLUSHED, PARTED, PHASE, STAYS, WIND_DOWN } from "../state.js";
import { Availability } from "./availability.js";
import { StressSide, type StressTurn } from "./side.js";

/** A producer that is scheduled only after the round's time is up still does a little. */
const LEAST_WRITES = 4;

/** Writes its stream until the round winds down. */
export class StressProducer extends StressSide {
  fingerprints = 0;
  readonly #availability = new Availability(this);
  readonly #limit = this.plan.frames ?? Math.floor(MAX_ROUND_FRAMES / this.plan.producers);
  readonly #count = this.plan.looks && promisesRoom(this.ring) ? this.calls.count : undefined;
  readonly #blocks = this.ring.whenFull === "block";
  readonly #grows = this.ring.whenFull === "grow";
  /** The ring never refuses, so the producer keeps within the room by itself: to lose nothing, or to bound memory. */
  readonly #mindsRoom = this.#grows ? !hasGaps(this.plan) : this.ring.whenFull === "overwrite" && !this.plan.laps;
  /** Without a close, only more data ends a consumer's wait. */
  readonly #outlastsWaits = (this.plan.waits || this.ring.whenShort === "block") && this.plan.parting !== "producer";
  /** A consumer that blocks, and cannot tell what is left, stops reading as the round winds down. */
  readonly #mayBeLeftFull = this.ring.whenShort === "block" && hasGaps(this.plan);
  #writes = 0;
  #flushedAt = 0;
  #hasEnded = false;

  turn(): StressTurn {
    const { plan, random } = this;
    const availability = this.#availability;
    if (this.#hasEnded) return this.#awaitClose();
    if (availability.owed > 0) return this.#write();
    if (this.holdsBack()) return "idle";
    if (plan.flushEvery && this.done === this.#flushedAt + plan.flushEvery) return this.#flush();
    if (availability.canWait && random.below(4) > 0) return availability.wait();
    if (this.#count && random.below(2) === 0) return andThen(availability.askCount(this.#count), () => this.#write());
    return this.#write();
  }

  #write(): StressTurn {
    const { owed } = this.#availability;
    const call = this.drawTransfer(owed > 0);
    const wanted = isSingle(call) ? 1 : owed > 0 ? Math.min(owed, this.plan.chunk) : this.drawCount();
    const count = Math.min(wanted, this.#mostToWrite(call));
    if (count <= 0) return this.refuse();
    if (owed > 0) this.#availability.beforeClaim();
    if (this.#blocks && mustBlock(this.ring, call)) this.state.set(this.thread, COMMITTED, this.done + count);
    const stepsBefore = this.#grows ? this.othersSteps() : 0;
    this.enter(call, count, count);
    const moved = this.items.send(call, this.thread, this.done, count);
    if (typeof moved === "number") return this.#wrote(call, count, moved, stepsBefore);
    return moved.then((later) => this.#wrote(call, count, later, stepsBefore));
  }

  #mostToWrite(call: Call): number {
    const { plan, done, state, thread } = this;
    let most = done < this.#limit ? this.#limit - done : plan.chunk;
    if (plan.flushEvery) most = Math.min(most, this.#flushedAt + plan.flushEvery - done);
    if (this.#mindsRoom) return Math.min(most, state.surelyAvailable(thread));
    // No count bounds what it holds, so it only keeps a blocked consumer going.
    if (this.#grows && done >= this.#limit) sleep(1);
    if (!this.#blocks || !mayBlock(this.ring, call) || mustBlock(this.ring, call)) return most;
    // Nobody could tell how much of a call that may either wait or refuse is still to come.
    return Math.min(most, this.isAlone ? Math.max(1, state.surelyAvailable(thread)) : 1);
  }

  #wrote(call: Call, count: number, taken: number, stepsBefore: number): StressTurn {
    const { counts, items, thread, done: position } = this;
    // Of a write longer than itself, a ring that overwrites may report just the frames that it has kept.
    const moved = taken === this.state.capacity && taken < count && this.ring.whenFull === "overwrite" ? count : taken;
    this.settle(call, count, moved);
    if (moved < count) this.#judgeShortfall(call, count, moved, stepsBefore);
    if (this.#availability.owed > 0) this.#availability.afterClaim(call, count, moved);
    // Otherwise only a write that succeeds ends the round, so that a ring that has seized up shows as a stall.
    if (moved === 0) return this.#mayBeLeftFull && this.#areConsumersDraining() ? this.#end() : "idle";
    counts.moved += moved;
    counts.bulk += items.bulk(position, moved);
    this.#writes++;
    for (let index = 0; this.plan.consumers > 1 && index < moved; index++) {
      this.fingerprints = (this.fingerprints + items.fingerprint(thread, position + index)) | 0;
    }
    return !this.#hasEnded && this.#mayEnd() ? this.#end() : "busy";
  }

  #judgeShortfall(call: Call, count: number, moved: number, stepsBefore: number): void {
    const { ring, state } = this;
    const fail = (clause: "full.block" | "full.grow" | "full.pipe" | "full.reject", why: string): never => {
      throw this.violation(clause, `${call.name} took ${grouped(moved)} of ${grouped(count)}, though ${why}.`);
    };
    if (this.#blocks && mustBlock(ring, call) && state.peerParting(this.thread) === STAYS) {
      fail("full.block", "the ring blocks, and the consumer had not closed");
    } else if (this.#grows && call.isBasic && call.carrier !== "slices" && this.othersSteps() === stepsBefore) {
      fail("full.grow", "the ring grows, and no other call was in progress");
    } else if (moved > 0 && call.carrier === "array" && isAllOrNothing(ring, count, state.capacity)) {
      fail(ring.whenFull === "pipe" ? "full.pipe" : "full.reject", "such a write is all or nothing");
    }
  }

  #flush(): StressTurn {
    this.#flushedAt = this.done;
    return andThen(this.discard(), (isSure): StressTurn => {
      if (!isSure) return "idle";
      this.state.set(this.thread, FLUSHED, this.done);
      this.counts.flushes++;
      return "busy";
    });
  }

  #areConsumersDraining(): boolean {
    return this.state.haveReached(DRAINING, this.plan.producers, this.state.threads);
  }

  #mayEnd(): boolean {
    if (this.done >= this.#limit) this.state.raise(WIND_DOWN);
    else if (this.state.signal === CARRY_ON || this.#writes < LEAST_WRITES) return false;
    return !this.#outlastsWaits || this.#areConsumersDraining();
  }

  #end(): StressTurn {
    const { parting } = this.plan;
    this.#hasEnded = true;
    return andThen(parting === "producer" ? this.part(this.calls.close as Call) : "finished", (): StressTurn => {
      this.state.set(this.thread, PHASE, ENDED);
      return parting === "consumer" ? "busy" : "finished";
    });
  }

  /** The consumer closes only now, since a ring may do anything with a write that starts after a close. */
  #awaitClose(): StressTurn {
    const { state, thread } = this;
    const availability = this.#availability;
    const hadClosed = state.peerParting(thread) === PARTED;
    return andThen(availability.askPeerClosed(), (): StressTurn => {
      if (hadClosed) return "finished";
      // The consumer of such a ring closes on a write that is blocked.
      if (this.#blocks) return state.peerParting(thread) === STAYS ? this.#write() : "idle";
      const isFree = state.surelyAvailable(thread) >= state.capacity;
      return availability.sawClose || !availability.canWait || isFree ? "idle" : availability.wait(state.capacity);
    });
  }
}
