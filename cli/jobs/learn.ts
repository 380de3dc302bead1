import { compileModule } from "../../harness/load/evaluate.js";
import { isRecord } from "../../harness/load/fields.js";
import { explained } from "../../harness/load/load.js";
import { wrongAdapter } from "../../harness/load/validate.js";
import type { Job } from "../../harness/sandbox/job.js";
import type { RingSource } from "../../spec/stage.js";
import { type Lesson, learn } from "../init/learn.js";

/** Loads a ring's module, and tries what it exports. */
export const job: Job<RingSource, never, Lesson> = async (source, port) => {
  const exports = await (async () => compileModule(source)())().catch((error: unknown) => {
    throw explained(error, source, "loading it");
  });
  if (isRecord(exports.default) && "threads" in exports.default && "createRing" in exports.default) {
    throw wrongAdapter(source, "this is an adapter already. Give it to ringkit check.");
  }
  return learn(exports, () => port.progress("trying its calls"));
};
