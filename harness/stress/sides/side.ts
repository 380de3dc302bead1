import { andThen } from "../../../core/caller.js";
import { Driver, type Moved } from "../../../core/driver.js";
import type { StressPlan } from "../../../core/replay/stress.js";
import { type CallsByUse, sideCallsOf } from "../../../core/side-calls.js";
import type { Call } from "../../../spec/calls.js";
import type { ClauseId } from "../../../spec/clauses.js";
import { layoutOf } from "../../../spec/layouts.js";
import { mayBlock } from "../../../spec/offered.js";
import { grouped, showValue } from "../../../spec/phrases.js";
import { Random } from "../../../spec/random.js";
import type { Subject } from "../../../spec/subject.js";
import { type Jitter, sleep } from "../delays.js";
import { NO_COUNTS } from "../evidence.js";
import { StressViolation } from "../failure.js";
import { StressItems, StressMessages } from "../items.js";
import { blocks, threadTitle } from "../plan.js";
import { DONE, ENDED, PARTED, PARTING, PARTS, REACH, REFUSALS, type RoundState, STEPS, WANTS } from "../state.js";

export type TurnResult = "busy" | "idle" | "finished";
/** What came of one turn: at once, or where the ring gave a promise, later. */
export type StressTurn = TurnResult | Promise<TurnResult>;

/** Two all-or-nothing sides can refuse each other for ever, so after this many refusals they ask for one frame. */
const REFUSALS_BEFORE_ONE = 16;

/** One side of a ring as one thread uses it, a turn at a time, with what producers and consumers have in common. */
export abstract class StressSide {
  readonly ring: Subject;
  readonly plan: StressPlan;
  readonly calls: CallsByUse;
  readonly isProducer: boolean;
  /** No other thread competes for this side's room or data. */
  readonly isAlone: boolean;
  readonly random: Random;
  readonly counts = { ...NO_COUNTS };
  /** Frames that this side has moved. */
  done = 0;
  /** The sum of the fingerprints of what it moved, where several consumers share the items. */
  abstract readonly fingerprints: number;
  protected readonly items: StressItems;
  protected refusalsInRow = 0;
  protected readonly driver: Driver;
  /** The threads of the other side are those from `firstPeer` up to, but not including, `peersEnd`. */
  readonly #firstPeer: number;
  readonly #peersEnd: number;
  /** It takes or gives what it can, and does not wait. */
  readonly #isPartial: boolean;
  readonly #isAllOrNothing: boolean;
  readonly #blocks: boolean;
  readonly #followsPeer: boolean;
  #peerRefusals = 0;

  constructor(
    readonly state: RoundState,
    readonly thread: number,
    side: object,
    private readonly jitter?: Jitter,
  ) {
    const { ring, plan } = state;
    this.ring = ring;
    this.plan = plan;
    this.isProducer = thread < plan.producers;
    this.calls = sideCallsOf(ring, this.isProducer ? "producer" : "consumer");
    this.isAlone = this.isProducer ? plan.producers === 1 : plan.consumers === 1 || ring.threads === "broadcast";
    this.random = new Random(plan.seed, thread);
    const { hasLengths } = layoutOf(ring);
    const shape = { element: ring.element, layout: ring.layout, channels: plan.channels };
    this.driver = new Driver(ring, shape, side, { copiesInBulk: hasLengths });
    this.items = new (hasLengths ? StressMessages : StressItems)(ring, plan, this.driver, this.random);
    this.#firstPeer = this.isProducer ? plan.producers : 0;
    this.#peersEnd = this.isProducer ? state.threads : plan.producers;
    const rule = this.isProducer ? ring.whenFull : ring.whenShort;
    this.#isPartial = rule === "partial";
    this.#isAllOrNothing = rule === "reject" || rule === "pipe";
    this.#blocks = rule === "block";
    this.#followsPeer = !plan.laps && plan.pace === (this.isProducer ? "empty" : "full");
  }

  abstract turn(): StressTurn;

  /** Makes a call that moves nothing. */
  ask(call: Call, count?: number, timeoutMs?: number): Moved {
    this.enter(call, count ?? 0, 0);
    return andThen(this.driver.ask(call, count, timeoutMs), (answer) => {
      this.state.exit(this.thread, answer, answer !== 0 || this.driver.result === undefined || timeoutMs !== undefined);
      return answer;
    });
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
    const message = `${threadTitle(this.plan, this.thread)}'s ${what}`;
    return new StressViolation({ clause, message, state: this.state.snapshot() });
  }

  /** A way to move data. A steady round uses only the first, and only a basic one is held to what was promised. */
  protected drawTransfer(mustBeBasic: boolean): Call {
    const { transfers } = this.calls;
    if (transfers.length === 1 || this.plan.steady) return transfers[0];
    const call = this.random.pick(transfers);
    // Half of the slice calls leave `max` out, so that the callback handles less than it is given.
    if (call.carrier === "slices") this.driver.passesMax = !this.#isPartial || this.random.below(2) === 0;
    return mustBeBasic && !call.isBasic ? transfers[0] : call;
  }

  /** How many frames to ask for: small counts are as likely as large ones. */
  protected drawCount(): number {
    const { chunk, steady } = this.plan;
    if (this.#isAllOrNothing && this.refusalsInRow >= REFUSALS_BEFORE_ONE) return 1;
    if (steady) return chunk;
    return 1 + this.random.below(this.random.below(2) === 0 ? chunk : Math.min(chunk, 4));
  }

  /** Announces a call that may move `frames`. */
  protected enter(call: Call, argument: number, frames: number): void {
    this.jitter?.beginCall();
    this.state.enter(this.thread, call, argument, this.done + frames);
    if (!this.#blocks || !mayBlock(this.ring, call)) return;
    this.state.set(this.thread, WANTS, this.isProducer ? frames : 1);
    if (this.state.isDueToWake(this.thread)) return;
    this.counts.wakes++;
    this.counts[this.isProducer ? "full" : "empty"]++;
  }

  /** Ends a call that was to move up to `asked` frames. */
  protected settle(call: Call, asked: number, moved: number): void {
    const { state, thread } = this;
    if (this.#blocks) state.set(thread, WANTS, 0);
    state.exit(thread, moved, moved !== 0);
    if (!(moved >= 0 && moved <= asked && Number.isInteger(moved))) {
      throw this.violation(
        this.isProducer ? "threads.no-loss" : "threads.no-duplicate",
        `${call.name} returned ${showValue(this.driver.result)}, which is no ${layoutOf(this.ring).unit} count from 0 to ${grouped(asked)}.`,
      );
    }
    if (++this.counts.calls % 16 === 1) this.#probePeer();
    this.done += moved;
    if (moved < asked) {
      state.set(thread, REACH, this.done);
      if (this.isProducer) this.counts.full++;
      else this.counts.empty++;
    }
    if (moved === 0) return void this.refuse();
    this.refusalsInRow = 0;
    state.set(thread, DONE, this.done);
  }

  protected refuse(): TurnResult {
    this.refusalsInRow++;
    this.state.bump(this.thread, REFUSALS);
    return "idle";
  }

  /** Discards what is queued, and gives whether that is sure to have taken effect: a ring with a lock may refuse. */
  protected discard(): boolean | Promise<boolean> {
    const { discard, timedOut } = this.calls;
    return andThen(this.ask(discard as Call), () => {
      if (this.driver.result === false) return false;
      return !timedOut || andThen(this.ask(timedOut), (hasTimedOut) => !hasTimedOut);
    });
  }

  /** Closes or leaves: at once, or after giving the peer time to fall asleep. */
  protected part(call: Call): StressTurn {
    if (this.random.below(4) === 0) sleep(0.1);
    this.state.set(this.thread, PARTING, PARTS);
    return andThen(this.ask(call), (): StressTurn => {
      this.state.set(this.thread, PARTING, PARTED);
      if (this.isProducer) this.counts.closes++;
      return "finished";
    });
  }

  protected holdsBack(): boolean {
    const { plan, random, state } = this;
    if (plan.pace === "pauses" && random.below(512) === 0) sleep(random.below(30) / 10);
    if (this.#followsPeer && !this.#peerWasRefused()) return true;
    // Another call could wake a sleeper whose wake-up was lost, and so hide the fault.
    for (let thread = 0; plan.waits && thread < state.threads; thread++) if (state.isDueToWake(thread)) return true;
    return false;
  }

  #peerWasRefused(): boolean {
    const { state } = this;
    const refusals = state.sum(REFUSALS, this.#firstPeer, this.#peersEnd);
    const hasChanged = refusals !== this.#peerRefusals;
    this.#peerRefusals = refusals;
    for (let peer = this.#firstPeer; !hasChanged && peer < this.#peersEnd; peer++)
      if (state.isWaiting(peer)) return true;
    return hasChanged || state.haveReached(ENDED, this.#firstPeer, this.#peersEnd);
  }

  #probePeer(): void {
    const peer = this.#firstPeer + (this.counts.probes++ % (this.#peersEnd - this.#firstPeer));
    if (this.state.isInCall(peer) && (this.state.get(peer, WANTS) === 0 || blocks(this.ring))) this.counts.overlaps++;
  }
}
