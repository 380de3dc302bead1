import type { ClauseId } from "./clauses.js";

/** Something is wrong with what the user gave us, and the message says what. The command exits 2 and shows no stack. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** What was thrown, in one line. A ring may throw anything. */
export function describeThrown(thrown: unknown): string {
  try {
    const { name, message } = Object(thrown) as Partial<Error>;
    return typeof message === "string" ? `${name ?? "Error"}: ${message}` : String(thrown);
  } catch {
    return "a value that cannot be shown";
  }
}

/** Thrown in place of what would have ended the process, or never ended. Its message completes "push(1) …". */
export class RingFault extends Error {
  override readonly name = "RingFault";

  constructor(
    readonly clause: ClauseId,
    message: string,
  ) {
    super(message);
  }
}

/** The clause that a call has broken by throwing this. */
export function clauseOfThrown(thrown: unknown): ClauseId {
  return thrown instanceof RingFault ? thrown.clause : "call.no-throw";
}

/** Completes "push(1) …" for a call that threw. */
export function showThrow(thrown: unknown): string {
  return thrown instanceof RingFault ? thrown.message : `threw ${describeThrown(thrown)}`;
}
