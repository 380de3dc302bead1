import { promisesRoom } from "../../../spec/subject.js";
import type { ClauseId } from "../../../spec/clauses.js";
import { grouped, showValue } from "../../../spec/phrases.js";
import { CALL_CODES, type Call, DONE, PARTED, REACH, STAYS, WANTS } from "../state.js";
import type { StressSide } from "./side.js";

/** Far longer than the watchdog waits, so that no time-out makes up for a lost wake-up. */
const LONG_WAIT_MS = 60_000;
const SHORT_WAIT_MS = 3;
/** A ring may time its waits by a clock that ticks in milliseconds, or more coarsely. */
const CLOCK_SLACK_MS = 20;

/** Asks a side what it has (`available`, the waits, `peerClosed`), and holds it to the answers. */
export class Availability {
  /** Frames that the ring has said are there, and that have not been moved yet. */
  owed = 0;
  #promise = "";
  #clause: ClauseId = "available.safe";
  #stepsBefore = 0;
  readonly #waits: Call[];

  constructor(private readonly side: StressSide) {
    const { isProducer, ring, plan } = side;
    this.#waits = plan.waits && (!isProducer || promisesRoom(ring)) ? side.choose(["waitFor", "waitForAsync"]) : [];
  }

  get canWait(): boolean {
    return this.#waits.length > 0;
  }

  askAvailable(): void {
    const { side } = this;
    const before = this.#movedByOwnSide();
    const count = side.ask("available", 0, () => side.calls.available?.());
    side.counts.promises++;
    this.#note("available.safe", `available() gave ${showValue(count)}`, Number(count), before);
  }

  /** Whether the ring says that the peer has closed. */
  askPeerClosed(): boolean {
    const { side } = this;
    const hadClosed = side.state.peerParting(side.thread) === PARTED;
    const isClosed = Boolean(side.ask("peerClosed", 0, () => side.calls.peerClosed?.()));
    if (hadClosed) side.counts.closesSeen++;
    if (hadClosed && !isClosed)
      throw side.violation("close.seen", "peerClosed() gave false after the peer had closed.");
    if (isClosed && side.state.peerParting(side.thread) === STAYS) {
      throw side.violation("close.seen", "peerClosed() gave true, though the peer had not closed.");
    }
    return isClosed;
  }

  /** A count to wait for that is small enough for the two sides never to wait for each other. */
  drawCount(): number {
    const { state, random, ring } = this.side;
    const most = ring.layout === "messages" ? 1 : Math.floor((state.capacity - state.releaseStep + 2) / 2);
    return random.between(1, Math.max(1, Math.min(most, 8)));
  }

  /** Waits for `count`, by either call. `onClose` runs if the wait was ended by the peer's close. */
  wait(count: number, onClose: () => void): Promise<void> | undefined {
    const { side } = this;
    const { state, thread } = side;
    const call = side.random.pick(this.#waits);
    const timeout = side.random.below(16) === 0 ? side.random.below(SHORT_WAIT_MS) : LONG_WAIT_MS;
    const before = this.#movedByOwnSide();
    const started = performance.now();
    state.set(thread, WANTS, count);
    const wasDue = state.isDueToWake(thread);
    const finish = (result: unknown): undefined => {
      state.exit(thread, result ? 1 : 0, true);
      state.set(thread, WANTS, 0);
      side.counts.waits++;
      if (!wasDue && timeout === LONG_WAIT_MS) side.counts.wakes++;
      const text = `${call}(${count}, ${timeout}) gave`;
      const elapsed = performance.now() - started;
      if (result) return void this.#note("wait.result", `${text} true`, count, before);
      if (elapsed + CLOCK_SLACK_MS >= timeout) return;
      this.#checkEarlyEnd(`${text} false after ${grouped(elapsed)} ms`, count);
      onClose();
    };
    side.enter(CALL_CODES[call], count, 0);
    if (call === "waitFor") return finish(side.calls.waitFor?.(count, timeout));
    return Promise.resolve(side.calls.waitForAsync?.(count, timeout)).then(finish);
  }

  /** Goes before a move that is to take what is owed. */
  beforeClaim(): void {
    this.#stepsBefore = this.side.othersSteps();
  }

  /** A ring with a lock may refuse while another call is in progress, so only an undisturbed claim must be met. */
  afterClaim(call: Call, asked: number, moved: number): void {
    const { side } = this;
    this.owed = side.isAlone ? this.owed - moved : 0;
    if (moved === asked || !side.isAlone || side.othersSteps() !== this.#stepsBefore) return;
    throw side.violation(
      this.#clause,
      `${this.#promise}, yet its ${call} of ${grouped(asked)} then moved ${grouped(moved)}, with no other call in progress.`,
    );
  }

  #checkEarlyEnd(text: string, count: number): void {
    const { side } = this;
    if (side.state.peerParting(side.thread) === STAYS) {
      throw side.violation("wait.result", `${text}, though the peer had not closed.`);
    }
    const there = side.state.surelyAvailable(side.thread);
    if (there < count || side.isProducer) return;
    throw side.violation("close.drains", `${text}, at the producer's close, with ${grouped(there)} still unread.`);
  }

  #movedByOwnSide(): number {
    const { state, isProducer, thread } = this.side;
    return isProducer ? state.written(DONE) : state.taken(DONE, thread);
  }

  /** Even counting all that the peers' calls in progress may bring, there can be only so much. */
  #note(clause: ClauseId, promise: string, count: number, movedBefore: number): void {
    const { side } = this;
    const { state } = side;
    const most = (side.isProducer ? state.capacity + state.released(REACH) : state.written(REACH)) - movedBefore;
    if (!(count <= most)) {
      const what = side.isProducer ? "there was room for" : "the ring held";
      throw side.violation(clause, `${promise} when ${what} at most ${grouped(most)}.`);
    }
    this.owed = Math.max(0, count);
    this.#promise = promise;
    this.#clause = clause;
  }
}
