import { realNow } from "../../core/processor-time.js";
import { describeThrown, InputError } from "../../spec/errors.js";
import type { SandboxMessage, SandboxJob, SandboxOrder, SandboxOutcome } from "./job.js";

const PROGRESS_EVERY_MS = 100;

export function outcomeOfThrow(error: unknown): SandboxOutcome<never> {
  if (error instanceof InputError) return { kind: "refused", message: error.message };
  return { kind: "threw", message: describeThrown(error), stack: String(Object(error).stack ?? "") };
}

/** Runs a job in this thread, and dispatches its notes, its progress and its outcome. */
export async function perform(
  { module, input }: SandboxOrder,
  dispatch: (message: SandboxMessage) => void,
): Promise<void> {
  let lastProgress = -Infinity;
  const progress = (text: string): void => {
    if (realNow() - lastProgress < PROGRESS_EVERY_MS) return;
    lastProgress = realNow();
    dispatch({ progress: text });
  };
  try {
    const { job } = (await import(module)) as { job: SandboxJob<unknown, unknown, unknown> };
    const result = await job(input, { send: (note) => dispatch({ note }), progress });
    dispatch({ outcome: { kind: "done", result } });
  } catch (error) {
    dispatch({ outcome: outcomeOfThrow(error) });
  }
}
