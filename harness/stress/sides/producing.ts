import { promisesRoom } from "../../../spec/subject.js";
import type { Producer } from "../../../spec/contract.js";
import type { Sending } from "../data/items.js";
import { MAX_ROUND_FRAMES } from "../plan.js";
import { CALL_CODES, CALM, CARRY_ON, ENDED, FLUSHED, PARTED, PHASE, WIND_DOWN } from "../state.js";
import { Availability } from "./availability.js";
import { Pace, type Role, type Turn } from "./role.js";
import type { StressSide } from "./side.js";

/** A producer that is scheduled only after the round's time is up still does a little. */
const LEAST_WRITES = 4;

/** Writes its noise until the round winds down. */
export class Producing implements Role {
  fingerprints = 0;
  readonly #moves: Sending[];
  readonly #codes: number[];
  readonly #availability: Availability;
  readonly #pace: Pace;
  readonly #limit: number;
  readonly #asksRoom: boolean;
  /** The ring would overwrite, and this round is to show that it loses nothing while there is room. */
  readonly #mindsRoom: boolean;
  #writes = 0;
  #flushedAt = 0;
  #hasEnded = false;
  #sawClose = false;

  constructor(readonly side: StressSide<Producer>) {
    const { ring, plan } = side;
    this.#moves = side.choose(ring.layout === "messages" ? ["push", "writeMessage"] : ["write", "writeSlices", "push"]);
    this.#codes = this.#moves.map((move) => CALL_CODES[move]);
    this.#availability = new Availability(side);
    this.#pace = new Pace(side);
    this.#limit = plan.frames ?? Math.floor(MAX_ROUND_FRAMES / plan.producers);
    this.#asksRoom = plan.looks === true && promisesRoom(ring) && side.offers("available");
    this.#mindsRoom = ring.whenFull === "overwrite" && !plan.laps;
  }

  turn(): Turn {
    const { side } = this;
    const { flushEvery } = side.plan;
    if (this.#hasEnded) return this.#awaitClose();
    if (this.#availability.owed > 0) return this.#write();
    if (this.#pace.holdsBack()) return "idle";
    if (flushEvery && side.done === this.#flushedAt + flushEvery) return this.#flush();
    if (this.#availability.canWait && side.random.below(4) > 0) {
      return this.#availability.wait(this.#availability.drawCount(), () => {}) ?? "busy";
    }
    if (this.#asksRoom && side.random.below(2) === 0) this.#availability.askAvailable();
    return this.#write();
  }

  #write(): Turn {
    const { side } = this;
    const choice = this.#moves.length > 1 ? side.random.below(this.#moves.length) : 0;
    const call = this.#moves[choice];
    const count = Math.min(call === "write" || call === "writeSlices" ? this.#drawCount() : 1, this.#mostToWrite());
    if (count <= 0) {
      side.refuse();
      return "idle";
    }
    const position = side.done;
    const isClaim = this.#availability.owed > 0;
    if (isClaim) this.#availability.beforeClaim();
    side.enter(this.#codes[choice], count, count);
    const moved = side.settle(call, count, side.items.send(side.calls, call, side.thread, position, count));
    if (isClaim) this.#availability.afterClaim(call, count, moved);
    if (moved === 0) return "idle";
    this.#count(position, moved);
    // Only a write that succeeds ends the round, so that a ring that has seized up shows as a stall.
    return this.#mayEnd() ? this.#end() : "busy";
  }

  #drawCount(): number {
    const { owed } = this.#availability;
    return owed > 0 ? Math.min(owed, this.side.plan.chunk) : this.side.drawCount();
  }

  #mostToWrite(): number {
    const { plan, done, state, thread, ring } = this.side;
    let most = done < this.#limit ? this.#limit - done : plan.chunk;
    if (plan.flushEvery) most = Math.min(most, this.#flushedAt + plan.flushEvery - done);
    if (!this.#mindsRoom) return most;
    const room = state.surelyAvailable(thread);
    // How many messages fit is not known, but one does.
    return Math.min(most, ring.layout === "messages" ? room - state.capacity + 1 : room);
  }

  #count(position: number, moved: number): void {
    const { counts, items, thread, plan } = this.side;
    counts.moved += moved;
    counts.bulk += items.bulk(thread, position, moved);
    this.#writes++;
    for (let index = 0; plan.consumers > 1 && index < moved; index++) {
      this.fingerprints = (this.fingerprints + items.fingerprint(thread, position + index)) | 0;
    }
  }

  #flush(): Turn {
    const { side } = this;
    this.#flushedAt = side.done;
    if (!side.discard("flush", () => side.calls.flush?.())) return "idle";
    side.state.set(side.thread, FLUSHED, side.done);
    side.counts.flushes++;
    return "busy";
  }

  #mayEnd(): boolean {
    const { state, plan, done } = this.side;
    if (done >= this.#limit) state.raise(WIND_DOWN);
    else if (state.signal === CARRY_ON || this.#writes < LEAST_WRITES) return false;
    // Without a close, nothing would end the wait of a consumer that wants more.
    return !plan.waits || plan.parting === "producer" || state.haveReached(CALM, plan.producers, state.threads);
  }

  #end(): Turn {
    const { side } = this;
    this.#hasEnded = true;
    if (side.plan.parting === "producer") side.part("close", () => side.calls.close?.());
    side.state.set(side.thread, PHASE, ENDED);
    return side.plan.parting === "consumer" ? "busy" : "finished";
  }

  /** The consumer closes only now, since a ring may do anything with a write that follows a close. */
  #awaitClose(): Turn {
    const { side } = this;
    const { state, thread } = side;
    const hadClosed = state.peerParting(thread) === PARTED;
    if (side.offers("peerClosed")) this.#availability.askPeerClosed();
    if (hadClosed) return "finished";
    if (this.#sawClose || !this.#availability.canWait || state.surelyAvailable(thread) >= state.capacity) return "idle";
    return this.#availability.wait(state.capacity, () => void (this.#sawClose = true)) ?? "idle";
  }
}
