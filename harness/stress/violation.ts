import type { ClauseId } from "../../spec/clauses.js";

/** A broken clause, in a form that crosses threads. */
export interface Failure {
  readonly clause: ClauseId;
  readonly message: string;
  /** A snapshot of the round's tally at that moment. */
  readonly tally?: ArrayBufferLike;
  /** Of what the ring threw. */
  readonly stack?: string;
}

/** Thrown by a thread that sees a clause broken. */
export class Violation extends Error {
  override readonly name = "Violation";

  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}
