import type { ClauseId } from "../../spec/clauses.js";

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
  override readonly name = "StressViolation";

  constructor(readonly failure: StressFailure) {
    super(failure.message);
  }
}
