import { andThen } from "../../../core/caller.js";
import type { Call } from "../../../spec/calls.js";
import type { ClauseId } from "../../../spec/clauses.js";
import { layoutOf } from "../../../spec/layouts.js";
import { grouped } from "../../../spec/phrases.js";
import { promisesRoom } from "../../../spec/subject.js";
import { DONE, PARTED, REACH, STAYS, WANTS } from "../state.js";
import type { StressSide, StressTurn } from "./side.js";

/** Far longer than the watchdog waits, so that no time-out makes up for a lost wake-up. Two are too long for a timer. */
const LONG_WAITS_MS = [60_000, 60_000, 2 ** 31, Infinity];
const SHORT_WAIT_MS = 3;
/** A ring may time its waits by a clock that ticks in milliseconds, or more coarsely. */
const CLOCK_SLACK_MS = 20;

/** Asks a side what it has (`available`, the waits, `peerClosed`), and holds it to the answers. */
export class Availability {
  /** Frames that the ring has said are there, and that have not been moved yet. */
  owed = 0;
  /** The ring has said that the peer has closed. */
  sawClose = false;
  readonly canWait: boolean;
  #answer = "";
  #clause: ClauseId = "available.safe";
  #stepsBefore = 0;

  constructor(private readonly side: StressSide) {
    const { isProducer, ring, plan, calls } = side;
    this.canWait = plan.waits === true && calls.waits.length > 0 && (!isProducer || promisesRoom(ring));
  }

  askCount(call: Call): void | Promise<void> {
    const before = this.#movedByOwnSide();
    return andThen(this.side.ask(call), (count) => {
      this.side.counts.answers++;
      this.#note("available.safe", `${call.name}() gave ${count}`, count, before);
    });
  }

  /** Does nothing where the side cannot ask. */
  askPeerClosed(): void | Promise<void> {
    const { side } = this;
    const { state, thread, calls } = side;
    if (!calls.peerClosed) return;
    const hadClosed = state.peerParting(thread) === PARTED;
    return andThen(side.ask(calls.peerClosed), (isClosed) => {
      if (hadClosed) side.counts.closesSeen++;
      if (hadClosed && !isClosed)
        throw side.violation("close.seen", "peerClosed() gave false after the peer had closed.");
      if (isClosed && state.peerParting(thread) === STAYS) {
        throw side.violation("close.seen", "peerClosed() gave true, though the peer had not closed.");
      }
      this.sawClose ||= isClosed !== 0;
    });
  }

  /** Waits by either call. The usual count is small enough for the two sides never to wait for each other. */
  wait(count = this.#drawCount()): StressTurn {
    const { side } = this;
    const { state, thread, random } = side;
    const call = random.pick(side.calls.waits);
    const timeout = random.below(16) === 0 ? random.below(SHORT_WAIT_MS) : random.pick(LONG_WAITS_MS);
    const before = this.#movedByOwnSide();
    const started = performance.now();
    state.set(thread, WANTS, count);
    const wasDue = state.isDueToWake(thread);
    return andThen(side.ask(call, count, timeout), (isThere): StressTurn => {
      state.set(thread, WANTS, 0);
      side.counts.waits++;
      if (!wasDue && timeout > SHORT_WAIT_MS) side.counts.wakes++;
      const text = `${call.name}(${count}, ${timeout}) gave`;
      const elapsed = performance.now() - started;
      if (isThere) this.#note("wait.result", `${text} true`, count, before);
      else if (elapsed + CLOCK_SLACK_MS < timeout)
        this.#endedEarly(`${text} false after ${grouped(elapsed)} ms`, count);
      return "busy";
    });
  }

  /** Goes before a move that is to take what is owed. */
  beforeClaim(): void {
    this.#stepsBefore = this.side.othersSteps();
  }

  /** A ring may refuse while another thread is in mid-call, so only an undisturbed claim must be met. */
  afterClaim(call: Call, asked: number, moved: number): void {
    const { side } = this;
    this.owed = side.isAlone ? this.owed - moved : 0;
    if (moved === asked || !side.isAlone || side.othersSteps() !== this.#stepsBefore) return;
    throw side.violation(
      this.#clause,
      `${this.#answer}, yet its ${call.name} of ${grouped(asked)} then moved ${grouped(moved)}, with no other call in progress.`,
    );
  }

  #drawCount(): number {
    const { state, random, ring } = this.side;
    const most = layoutOf(ring).hasLengths ? 1 : Math.floor((state.capacity - state.releaseStep + 2) / 2);
    return random.between(1, Math.max(1, Math.min(most, 8)));
  }

  #endedEarly(text: string, count: number): void {
    const { side } = this;
    if (side.state.peerParting(side.thread) === STAYS) {
      throw side.violation("wait.result", `${text}, though the peer had not closed.`);
    }
    this.sawClose = true;
    const there = side.state.surelyAvailable(side.thread);
    if (there < count || side.isProducer) return;
    throw side.violation("close.drains", `${text}, at the producer's close, with ${grouped(there)} still unread.`);
  }

  #movedByOwnSide(): number {
    const { state, isProducer, thread } = this.side;
    return isProducer ? state.written(DONE) : state.taken(DONE, thread);
  }

  /** Even counting all that the peers' calls in progress may bring, there can be only so much. */
  #note(clause: ClauseId, answer: string, count: number, movedBefore: number): void {
    const { side } = this;
    const { state } = side;
    const most = (side.isProducer ? state.capacity + state.released(REACH) : state.written(REACH)) - movedBefore;
    if (!(count <= most)) {
      const what = side.isProducer ? "there was room for" : "the ring held";
      throw side.violation(clause, `${answer} when ${what} at most ${grouped(most)}.`);
    }
    this.owed = Math.max(0, count);
    this.#answer = answer;
    this.#clause = clause;
  }
}
