import type { ClauseId } from "../../../spec/clauses.js";
import type { SideCalls } from "../../../spec/contract.js";
import { grouped, showValue } from "../../../spec/phrases.js";
import { Random } from "../../../spec/random.js";
import type { Subject } from "../../../spec/subject.js";
import type { Items } from "../data/items.js";
import { Frames } from "../data/frames.js";
import { Messages } from "../data/messages.js";
import { NO_COUNTS } from "../counts.js";
import { type Jitter, sleep } from "../delays.js";
import { nounFor, type StressPlan, threadTitle } from "../plan.js";
import {
  CALL_CODES,
  type Call,
  DONE,
  PARTED,
  PARTING,
  PARTS,
  REACH,
  REFUSALS,
  STEPS,
  type RoundState,
  WANTS,
} from "../state.js";
import { StressViolation } from "../violation.js";

/** One thread's place in a round. */
export interface ThreadSetup {
  readonly ring: Subject;
  readonly state: RoundState;
  readonly thread: number;
  readonly jitter?: Jitter;
}

/** Two all-or-nothing sides can refuse each other for ever, so after this many refusals they ask for one frame. */
const REFUSALS_BEFORE_ONE = 16;

/** One side of a ring as one thread uses it, with what producers and consumers have in common: the bookkeeping. */
export class StressSide<Calls extends SideCalls = SideCalls> {
  readonly ring: Subject;
  readonly plan: StressPlan;
  readonly state: RoundState;
  readonly thread: number;
  readonly isProducer: boolean;
  /** No other thread competes for this side's room or data. */
  readonly isAlone: boolean;
  /** The threads of the other side are those from `firstPeer` up to, but not including, `peersEnd`. */
  readonly firstPeer: number;
  readonly peersEnd: number;
  readonly random: Random;
  readonly items: Items;
  readonly counts = { ...NO_COUNTS };
  /** Frames that this side has moved. */
  done = 0;
  refusalsInRow = 0;
  readonly #jitter: Jitter | undefined;
  readonly #isAllOrNothing: boolean;

  constructor(
    { ring, state, thread, jitter }: ThreadSetup,
    readonly calls: Calls,
  ) {
    const { plan } = state;
    this.ring = ring;
    this.plan = plan;
    this.state = state;
    this.thread = thread;
    this.isProducer = thread < plan.producers;
    this.isAlone = this.isProducer ? plan.producers === 1 : plan.consumers === 1 || ring.threads === "broadcast";
    this.firstPeer = this.isProducer ? plan.producers : 0;
    this.peersEnd = this.isProducer ? state.threads : plan.producers;
    this.random = new Random(plan.seed, thread);
    this.items = ring.layout === "messages" ? new Messages(plan) : new Frames(ring, plan, this.random);
    this.#jitter = jitter;
    this.#isAllOrNothing = (this.isProducer ? ring.whenFull : ring.whenShort) === "reject";
  }

  offers(call: Call): boolean {
    const offered: readonly Call[] = this.isProducer ? this.ring.offers.producer : this.ring.offers.consumer;
    return offered.includes(call);
  }

  /** Those of `moves` that this side is to use. A steady round uses only the first. */
  choose<Move extends Call>(moves: readonly Move[]): Move[] {
    return moves.filter((move) => this.offers(move)).slice(0, this.plan.steady ? 1 : undefined);
  }

  /** How many frames to ask for: small counts are as likely as large ones. */
  drawCount(): number {
    const { chunk, steady } = this.plan;
    if (this.#isAllOrNothing && this.refusalsInRow >= REFUSALS_BEFORE_ONE) return 1;
    if (steady) return chunk;
    return 1 + this.random.below(this.random.below(2) === 0 ? chunk : Math.min(chunk, 4));
  }

  /** Announces a call that may move `frames`. */
  enter(code: number, argument: number, frames: number): void {
    this.#jitter?.beginCall();
    this.state.enter(this.thread, code, argument, this.done + frames);
  }

  /** Makes a call that moves nothing. */
  ask<Result>(call: Call, argument: number, make: () => Result): Result {
    this.enter(CALL_CODES[call], argument, 0);
    const result = make();
    this.state.exit(
      this.thread,
      typeof result === "number" ? result : result ? 1 : 0,
      result === undefined || !!result,
    );
    return result;
  }

  /** Makes a `flush` or a `clear`, and says whether it is sure to have taken effect: a ring with a lock may refuse. */
  discard(call: Call, make: () => unknown): boolean {
    return this.ask(call, 0, () => make() !== false && !this.calls.timedOut?.());
  }

  /** Closes or leaves: at once, or after giving the peer time to fall asleep. */
  part(call: "close" | "leave", make: () => unknown): void {
    if (this.random.below(4) === 0) sleep(0.1);
    this.state.set(this.thread, PARTING, PARTS);
    this.ask(call, 0, make);
    this.state.set(this.thread, PARTING, PARTED);
    if (this.isProducer) this.counts.closes++;
  }

  /** Ends a call that was to move up to `asked` frames, and returns how many it did. */
  settle(call: Call, asked: number, result: unknown): number {
    const moved = typeof result === "number" ? result | 0 : -1;
    this.state.exit(this.thread, moved, moved !== 0);
    if (moved !== result || moved < 0 || moved > asked) throw this.#impossibleCount(call, asked, result);
    if (++this.counts.calls % 16 === 1) this.#probePeer();
    this.done += moved;
    if (moved < asked) {
      this.state.set(this.thread, REACH, this.done);
      if (this.isProducer) this.counts.full++;
      else this.counts.empty++;
    }
    if (moved === 0) {
      this.refuse();
    } else {
      this.refusalsInRow = 0;
      this.state.set(this.thread, DONE, this.done);
    }
    return moved;
  }

  refuse(): void {
    this.refusalsInRow++;
    this.state.bump(this.thread, REFUSALS);
  }

  /** A number that stays the same only while no other thread makes a call. NaN, which equals nothing, during one. */
  othersSteps(): number {
    let total = 0;
    for (let thread = 0; thread < this.state.threads; thread++) {
      const steps = thread === this.thread ? 0 : this.state.get(thread, STEPS);
      total += steps & 1 ? Number.NaN : steps;
    }
    return total;
  }

  /** A failure of something that this side did: `what` follows its name. */
  violation(clause: ClauseId, what: string): StressViolation {
    return new StressViolation({
      clause,
      message: `${threadTitle(this.plan, this.thread)}'s ${what}`,
      state: this.state.snapshot(),
    });
  }

  #probePeer(): void {
    const peer = this.firstPeer + (this.counts.probes++ % (this.peersEnd - this.firstPeer));
    if (this.state.isInCall(peer) && this.state.get(peer, WANTS) === 0) this.counts.overlaps++;
  }

  #impossibleCount(call: Call, asked: number, result: unknown): StressViolation {
    return this.violation(
      this.isProducer ? "threads.no-loss" : "threads.no-duplicate",
      `${call} returned ${showValue(result)}, which is no ${nounFor(this.ring)} count from 0 to ${grouped(asked)}.`,
    );
  }
}
