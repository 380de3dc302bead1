import { compileModule } from "../../harness/load/evaluate.js";
import { isRecord } from "../../harness/load/fields.js";
import { explained } from "../../harness/load/load.js";
import { wrongAdapter } from "../../harness/load/validate.js";
import type { SandboxJob } from "../../harness/sandbox/job.js";
import type { RingSource } from "../../spec/stage.js";
import { type LearnOptions, learn } from "../init/learn.js";
import { RingModule } from "../init/module.js";
import type { AdapterPlan } from "../init/plan.js";
import { TrialRunner } from "../init/trial.js";
import { WaitDetector } from "../init/waits.js";

export interface LearnOrder extends LearnOptions {
  readonly source: RingSource;
}

function ignore(): void {}

/** Loads a ring's module, and tries what it exports. */
export const job: SandboxJob<LearnOrder, never, AdapterPlan> = async ({ source, ...options }, port) => {
  // A wrong guess may leave a promise rejected, which is no fault of the ring's.
  process.off("unhandledRejection", ignore).on("unhandledRejection", ignore);
  const waits = new WaitDetector();
  const exports = await (async () => compileModule(source, ["Atomics"])(waits.atomics))().catch((error: unknown) => {
    throw explained(error, source, "loading it");
  });
  if (isRecord(exports.default) && "threads" in exports.default && "createRing" in exports.default) {
    throw wrongAdapter(source, "this is an adapter already. Give it to ringkit check.");
  }
  return learn(
    new TrialRunner(new RingModule(exports, source), waits, () => port.progress("trying its calls")),
    options,
  );
};
