// Runs in the sandbox: one stage on many mutants, each as far as its first failure.
import type { SandboxJob } from "../../harness/sandbox/job.js";
import { InputError } from "../../spec/errors.js";
import type { Effort, StageName } from "../../spec/results.js";
import type { RingSource } from "../../spec/stage.js";
import { runToFirstFailure } from "../first-failure.js";

export interface MutantsOrder {
  readonly sources: readonly RingSource[];
  readonly stage: StageName;
  readonly effort: Effort;
}

export interface MutantVerdict {
  readonly status: "passed" | "killed" | "incomplete";
  readonly how?: string;
}

const SEED = 1;
/** The last resort: several times what any stage needs. */
const SECONDS = 40;

async function verdictOn(
  source: RingSource,
  { stage, effort }: MutantsOrder,
  progress: (text: string) => void,
): Promise<MutantVerdict> {
  try {
    const options = { seed: SEED, effort, seconds: SECONDS };
    const { failure, incomplete } = await runToFirstFailure({ source, stage, options }, progress);
    if (failure) return { status: "killed", how: failure.clause };
    return incomplete ? { status: "incomplete", how: incomplete.message } : { status: "passed" };
  } catch (error) {
    // An adapter that cannot make a ring is refused. Any other exception is the stage's own, and no verdict.
    if (error instanceof InputError) return { status: "killed", how: "makes no ring" };
    return { status: "incomplete", how: `The stage threw: ${Object(error).stack}` };
  }
}

export const job: SandboxJob<MutantsOrder, MutantVerdict, void> = async (order, { send, progress }) => {
  for (const source of order.sources) send(await verdictOn(source, order, progress));
};
