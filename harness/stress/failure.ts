import type { ClauseId } from "../../spec/clauses.js";
import { clauseOfThrown, showThrow } from "../../spec/errors.js";
import { ExitAttempt } from "../sandbox/restrict.js";

/** A broken clause, in a form that crosses threads. */
export interface StressFailure {
  readonly clause: ClauseId;
  readonly message: string;
  /** A snapshot of the round's state at that moment. */
  readonly state?: ArrayBufferLike;
  /** Of what the ring threw. */
  readonly stack?: string;
}

/** Thrown by a thread that sees a clause broken. */
export class StressViolation extends Error {
  constructor(readonly failure: StressFailure) {
    super(failure.message);
  }
}

/** What a ring threw, as a failure. `doing` starts the sentence. */
export function failureOfThrow(thrown: unknown, doing: string): StressFailure {
  const { stack } = Object(thrown) as Partial<Error>;
  const [clause, message] =
    thrown instanceof ExitAttempt
      ? (["call.no-crash", `${doing} would have ended its thread: ${thrown.message}.`] as const)
      : ([clauseOfThrown(thrown), `${doing} ${showThrow(thrown)}`] as const);
  return { clause, message, stack: typeof stack === "string" ? stack : undefined };
}
