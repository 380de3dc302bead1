// Runs in the sandbox: one stage on one ring, once for each seed.
import { STAGE_PLANS } from "../../dist/cli/stages.js";
import { job as stageJob } from "../../dist/cli/jobs/stage.js";
import { decodeToken, encodeToken } from "../../dist/cli/token.js";

/** The default work, with time to finish it on busy cores: how soon a fault is caught is measured, not presumed. */
const AMPLE_SECONDS = 120;
/** These use whatever time they are given, so a right ring gets a second. The others run to their end. */
const OPEN_ENDED = ["stress", "overflow"];
const FOUND = Symbol("found");

/** The first failure that `isWanted`, and how soon it came. The rest of the stage is not waited for. */
async function firstFailure({ source, stage }, options, isWanted, progress) {
  const started = performance.now();
  let found;
  let isComplete = true;
  const send = (finding) => {
    isComplete &&= finding.status !== "incomplete";
    if (found || finding.status !== "fail" || !isWanted(finding)) return;
    found = { finding, seconds: (performance.now() - started) / 1000 };
    throw FOUND;
  };
  const all = { shard: { index: 1, count: 1 }, ...options };
  await stageJob({ module: STAGE_PLANS[stage].module, source, options: all }, { send, progress }).catch((error) => {
    if (!found) throw error;
  });
  return { ...found, isComplete };
}

async function tryFault(order, seed, progress) {
  const { stage, clause } = order;
  const options = { seed, effort: "default", seconds: AMPLE_SECONDS };
  const { finding, seconds } = await firstFailure(
    order,
    options,
    (each) => !clause || each.clause === clause,
    progress,
  );
  if (!finding) return { problem: "missed" };
  const { run } = decodeToken(encodeToken({ ring: "", stage, clause: finding.clause, seed, run: finding.replay }));
  const replay = run === undefined ? undefined : { clause: finding.clause, run };
  const again = await firstFailure(order, { ...options, replay }, (each) => each.clause === finding.clause, progress);
  return { seconds, clause: finding.clause, problem: again.finding ? undefined : "its token did not fail again" };
}

async function tryRight(order, seed, progress) {
  const options = { seed, effort: "quick", seconds: OPEN_ENDED.includes(order.stage) ? 1 : AMPLE_SECONDS };
  // A counter that is a plain number does lose precision at 2^53, so that warning is no false alarm.
  const isAlarm = ({ clause }) => !order.waive[clause] && clause !== "overflow.precision";
  const { finding, isComplete } = await firstFailure(order, options, isAlarm, progress);
  return { isComplete, problem: finding && `false alarm: ${finding.clause}: ${finding.message}` };
}

export async function job(order, { send, progress }) {
  for (const seed of order.seeds) send({ seed, ...(await (order.kind ? tryFault : tryRight)(order, seed, progress)) });
}
