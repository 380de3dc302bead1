// Runs in the sandbox: one stage on many mutants, each as far as its first failure.
import { job as stageJob } from "../../dist/cli/jobs/stage.js";
import { STAGE_PLANS } from "../../dist/cli/stages.js";

const SEED = 1;
/** Several times what any stage needs, so that a busy machine does not cut one short. */
const SECONDS = 40;
const KILLED = Symbol("killed");

async function verdictOn(source, { stage, effort }, progress) {
  let verdict = { status: "passed" };
  const send = ({ clause, status, message }) => {
    if (verdict.status === "killed") return;
    if (status === "incomplete") verdict = { status, how: message };
    if (status !== "fail") return;
    verdict = { status: "killed", how: clause };
    throw KILLED;
  };
  const options = { seed: SEED, effort, seconds: SECONDS, shard: { index: 1, count: 1 } };
  try {
    await stageJob({ module: STAGE_PLANS[stage].module, source, options }, { send, progress });
  } catch (error) {
    // An adapter that cannot make a ring is refused. Any other exception is the stage's own, and no verdict.
    if (error?.name === "InputError") return { status: "killed", how: "makes no ring" };
    if (verdict.status !== "killed") return { status: "incomplete", how: `The stage threw: ${error?.stack}` };
  }
  return verdict;
}

export async function job({ sources, ...judge }, { send, progress }) {
  for (const source of sources) send(await verdictOn(source, judge, progress));
}
