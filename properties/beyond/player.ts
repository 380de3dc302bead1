import type { ClauseId } from "../../spec/clauses.js";
import { describeThrown } from "../../spec/errors.js";
import type { Subject } from "../../spec/subject.js";
import { guarded, TIMED_OUT } from "../../core/guard.js";
import type { CallKind } from "./kind.js";
import { familyOf, kindsFor } from "./kinds.js";
import { restoreGlobals } from "./pause.js";
import type { Call, Run } from "./run.js";
import { Abandoned, Mismatch, RingThrew, type Session } from "./session.js";

/** A run that went wrong. */
export interface Failure {
  /** Cut off after the call that went wrong. */
  readonly run: Run;
  /** Absent where the ring could not even be made. */
  readonly session?: Session;
  /** Absent where a call that every queue has gave a wrong result. */
  readonly clause?: ClauseId;
  readonly message: string;
  readonly expected?: string;
  /** What ends the script. A call that throws or hangs needs none. */
  readonly assertion?: string;
  readonly thrown?: unknown;
  /** For each call that went right, the plain calls that move the same frames. */
  readonly plainCalls: readonly (readonly Call[])[];
}

export interface Outcome {
  readonly failure?: Failure;
  /** The clauses that a run has tested, if it went right to its end. */
  readonly tried: ReadonlySet<ClauseId>;
}

/** The time after which a run is stopped: at first, for a second opinion, and while a known hang is shrunk. */
export const LIMITS_MS = { first: 400, second: 1200, shrinking: 20 };

/** The time that a run needs for its size alone. */
export const allowanceMs = ({ size }: Run): number => size.capacity / 250;

/** Plays runs on one ring and its model. */
export class Player {
  readonly kinds: ReadonlyMap<string, CallKind>;
  /** The clauses that are known to be broken. */
  readonly broken = new Set<ClauseId>();

  constructor(readonly ring: Subject) {
    this.kinds = new Map(kindsFor(ring).map((kind) => [kind.name, kind]));
  }

  /** A busy machine can be slow once, so a run hangs only if it stops at the same call again, given much longer. */
  play(run: Run): Outcome {
    let before = this.playWithin(run, LIMITS_MS.first + allowanceMs(run));
    while (before.failure?.clause === "call.returns") {
      const again = this.playWithin(run, LIMITS_MS.second + allowanceMs(run));
      if (again.failure?.session?.trace.length === before.failure.session?.trace.length) return again;
      before = again;
    }
    return before;
  }

  /** With no limit, the caller has to guard against a hang. */
  playWithin(run: Run, limitMs?: number): Outcome {
    let session: Session | undefined;
    const plainCalls: Call[][] = [];
    const failed = (how: Pick<Failure, "clause" | "message" | "expected" | "assertion" | "thrown">): Outcome => {
      const calls = run.calls.slice(0, plainCalls.length + 1);
      return { failure: { ...how, run: { size: run.size, calls }, session, plainCalls }, tried: new Set() };
    };
    const lastCall = (): string => session?.trace.at(-1)?.call ?? "Making the ring";
    const work = (): ReadonlySet<ClauseId> => {
      session = new (familyOf(this.ring).Session)(this.ring, run.size, this.broken);
      for (const call of run.calls) plainCalls.push(this.#perform(session, call));
      session.drain();
      return session.tried;
    };
    try {
      const tried = limitMs === undefined ? work() : guarded(work, limitMs);
      if (tried !== TIMED_OUT) return { tried };
      restoreGlobals();
      return failed({ clause: "call.returns", message: `${lastCall()} never returned`, expected: "to return" });
    } catch (error) {
      if (error instanceof Abandoned) return { tried: new Set() };
      if (error instanceof Mismatch)
        return failed({ clause: error.clause, message: error.message, ...error.expectation });
      if (!(error instanceof RingThrew)) throw error;
      const message = `${lastCall()} threw ${describeThrown(error.cause)}`;
      return failed({ clause: "call.no-throw", message, expected: "no exception", thrown: error.cause });
    }
  }

  #perform(session: Session, call: Call): Call[] {
    const before = session.totals();
    (this.kinds.get(call.name) as CallKind).perform(session, call);
    const after = session.totals();
    const moves = (["put", "take"] as const).map((name) => ({ name, count: after[name] - before[name] }));
    return moves.filter(({ count }) => count > 0);
  }
}
