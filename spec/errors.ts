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
