import type { ClauseId } from "../spec/clauses.js";
import { type OpenRing, openRing, type Subject } from "../spec/subject.js";
import type { Run } from "./calls.js";
import { type Departure, Mismatch } from "./play/mismatch.js";
import { play } from "./play/play.js";
import { Session, threw } from "./play/session.js";

/** A run that went wrong. */
export interface Failure {
  /** Cut off after the call that went wrong. */
  readonly run: Run;
  readonly departure: Departure;
  /** As it stood at that call. There is none if the ring could not be made. */
  readonly session?: Session;
}

/** One run on its way through a ring. */
export class Playback {
  session: Session | undefined;
  failure: Failure | undefined;
  #started = 0;

  /** @param open The ring to use, which must be empty. By default a new one. */
  constructor(
    private readonly ring: Subject,
    readonly run: Run,
    private readonly ignored?: ReadonlySet<ClauseId>,
    private readonly open?: OpenRing,
  ) {}

  /** How many calls the ring has been given. */
  get steps(): number {
    return this.session?.steps.length ?? 0;
  }

  /** Whether control is with the ring. */
  get isInRing(): boolean {
    return this.session === undefined || this.session.step?.hasReturned === false;
  }

  /** Plays to the end, or to a failure. At a `waitForAsync` it gives a promise: go on once that has settled. */
  advance(): Promise<void> | undefined {
    try {
      this.session ??= new Session(this.ring, this.run, this.open ?? this.#openRing(), this.ignored);
      while (!this.failure && this.#started < this.run.calls.length) {
        const pending = play(this.session, this.run.calls[this.#started++]);
        if (pending) return pending.catch((error) => this.#record(error));
      }
    } catch (error) {
      this.#record(error);
    }
    return undefined;
  }

  /** The failure of a playback that was stopped in the middle of a call. */
  hang(): Failure {
    const step = this.session?.step;
    const isWait = step?.timeoutMs !== undefined;
    const advice = step?.timeoutMs ? "its count is there" : "its time-out is 0";
    return this.#failedWith({
      clause: isWait ? "wait.result" : "call.returns",
      message: `${step?.call.op ?? "making the ring"} never returned${isWait ? `, though ${advice}` : ""}`,
      expected: "it to return",
      actual: "never returned",
      isHang: true,
    });
  }

  #openRing(): OpenRing {
    try {
      return openRing(this.ring, this.run);
    } catch (thrown) {
      const { departure } = threw(`making a ring of capacity ${this.run.capacity}`, thrown);
      const advice = 'If it takes only some sizes, list them in "capacities" and "channels"';
      throw new Mismatch({ ...departure, message: `${departure.message}. ${advice}` });
    }
  }

  #record(error: unknown): void {
    if (!(error instanceof Mismatch)) throw error;
    this.failure = this.#failedWith(error.departure);
  }

  #failedWith(departure: Departure): Failure {
    return { run: { ...this.run, calls: this.run.calls.slice(0, this.#started) }, departure, session: this.session };
  }
}
