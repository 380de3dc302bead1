import type { Scenario } from "../core/scenario.js";
import type { ClauseId } from "../spec/clauses.js";
import { type OpenRing, openRing, type Subject } from "../spec/subject.js";
import { isOverlong } from "./play/messages.js";
import { type Departure, Mismatch, threw } from "./play/mismatch.js";
import { type Played, play } from "./play/play.js";
import { Session } from "./play/session.js";
import { situation } from "./play/wording.js";

/** A scenario that went wrong in one thread. */
export interface FailedRun {
  /** Cut off after the call that went wrong. */
  readonly scenario: Scenario;
  readonly departure: Departure;
  /** As it stood at that call. There is none if the ring could not be made. */
  readonly session?: Session;
}

export interface PlaybackOptions {
  /** Clauses not to check, among those that a run can go on after. */
  readonly ignored?: ReadonlySet<ClauseId>;
  /** Is told before each call. */
  readonly onCall?: (session: Session) => void;
}

const COUNT_CLAUSES = /^(write\.count|read\.count|full\.|short\.|call\.result)/;

/** A delay has clauses of its own for what any queue can get wrong. */
function forDelay(departure: Departure, { steps }: Session): Departure {
  if (COUNT_CLAUSES.test(departure.clause)) return { ...departure, clause: "delay.never-refuses" };
  if (departure.isHang || "thrown" in departure) return departure;
  // While only silence goes in, a wrong delay cannot be mistaken for a line that starts dirty.
  const isSilent = steps.every(({ call, op }) => call.effect !== "put" || op.value === 0);
  return { ...departure, clause: isSilent ? "delay.starts-silent" : "delay.fixed" };
}

/** One scenario on its way through a ring. */
export class Playback {
  session: Session | undefined;
  failure: FailedRun | undefined;
  #started = 0;
  #isStopped = false;

  constructor(
    private readonly ring: Subject,
    readonly scenario: Scenario,
    private readonly options: PlaybackOptions = {},
  ) {}

  /** How many calls the ring has been given. */
  get calls(): number {
    return this.session?.calls ?? 0;
  }

  /** Whether control is with the ring. */
  get isInRing(): boolean {
    return this.session === undefined || this.session.step?.hasReturned === false;
  }

  /** Plays to the end, or to a failure. Where it gives a promise, call it again once that has settled. */
  readonly advance = (): Played => {
    try {
      const { ring, scenario, options } = this;
      this.session ??= new Session(ring, scenario, this.#openRing(), options.ignored, options.onCall);
      const pending = this.#playOn();
      return pending && this.#follow(pending).catch((error) => this.#record(error));
    } catch (error) {
      return void this.#record(error);
    }
  };

  /** Ends a playback that was stopped in the middle of a call, and gives its failure. */
  hang(): FailedRun {
    const { session } = this;
    const step = session?.step;
    const expectation = { expected: "it to return", actual: "never returned", isHang: true } as const;
    if (session && step?.phase === "resumes") {
      const hasClosed = session.model.hasClosed("producer") || session.model.hasClosed("consumer");
      const cause = hasClosed
        ? "its peer has closed"
        : step.call.effect === "put"
          ? "there is room for it"
          : situation(session, step.op).replace("with", "it has");
      return this.#failedWith({
        clause: "wait.wakes",
        message: `${step.op.op} was not woken, though ${cause}`,
        ...expectation,
      });
    }
    const isWait = step?.timeoutMs !== undefined;
    const advice = step?.timeoutMs ? "its count is there" : "its time-out is 0";
    const message = `${step?.op.op ?? "making the ring"} never returned${isWait ? `, though ${advice}` : ""}`;
    return this.#failedWith({ clause: isWait ? "wait.result" : "call.returns", message, ...expectation });
  }

  /** Keeps a promise that settles late from playing on. */
  stop(): void {
    this.#isStopped = true;
    if (this.session) this.session.isOver = true;
  }

  #playOn(): Played {
    const session = this.session as Session;
    while (!this.failure && !session.isOver && this.#started < this.scenario.calls.length) {
      const pending = play(session, this.scenario.calls[this.#started++]);
      if (pending) return pending;
    }
    return undefined;
  }

  /** A guard costs far more than a call, so a ring whose every call gives a promise plays on without one. */
  async #follow(first: Promise<void>): Promise<void> {
    for (let pending: Played = first; pending; pending = this.#playOn()) {
      await pending;
      const { call, gavePromise } = (this.session as Session).step;
      if (call.isAsync || !gavePromise) return;
    }
  }

  #openRing(): OpenRing {
    try {
      return openRing(this.ring, this.scenario);
    } catch (thrown) {
      const { departure } = threw(`making a ring of capacity ${this.scenario.capacity}`, thrown);
      const advice = 'If it takes only some sizes, list them in "capacities" and "channels"';
      throw new Mismatch({ ...departure, message: `${departure.message}. ${advice}` });
    }
  }

  #record(error: unknown): void {
    if (!(error instanceof Mismatch)) throw error;
    const { session } = this;
    if (session && error.departure.clause === "call.no-throw" && isOverlong(session)) session.isOver = true;
    else if (!this.#isStopped) this.failure = this.#failedWith(error.departure);
  }

  #failedWith(departure: Departure): FailedRun {
    const { scenario, session } = this;
    return {
      scenario: { ...scenario, calls: scenario.calls.slice(0, this.#started) },
      departure: session && this.ring.delay ? forDelay(departure, session) : departure,
      session,
    };
  }
}
