// Runs in the sandbox: one stage, as far as its first failure.
import { job as stageJob } from "../cli/jobs/stage.js";
import { STAGE_PLANS } from "../cli/stages.js";
import type { StageName } from "../spec/results.js";
import type { Finding, RingSource, StageOptions } from "../spec/stage.js";

export interface StageTrial {
  readonly source: RingSource;
  readonly stage: StageName;
  readonly options: Omit<StageOptions, "shard">;
  /** Which failures end the trial. By default, all. */
  readonly isWanted?: (finding: Finding) => boolean;
}

export interface TrialResult {
  readonly failure?: Finding;
  /** To the failure, or to the end of the stage. */
  readonly seconds: number;
  /** The last finding that was incomplete. */
  readonly incomplete?: Finding;
}

const FOUND = Symbol("found");

export async function runToFirstFailure(
  { source, stage, options, isWanted = () => true }: StageTrial,
  progress: (text: string) => void,
): Promise<TrialResult> {
  const started = performance.now();
  const secondsSoFar = (): number => (performance.now() - started) / 1000;
  let found: TrialResult | undefined;
  let incomplete: Finding | undefined;
  const send = (finding: Finding): void => {
    if (finding.status === "incomplete") incomplete = finding;
    if (found || finding.status !== "fail" || !isWanted(finding)) return;
    found = { failure: finding, seconds: secondsSoFar() };
    throw FOUND;
  };
  const order = {
    module: STAGE_PLANS[stage].module,
    source: { ...source, stage },
    options: { ...options, shard: { index: 1, count: 1 } },
  };
  await stageJob(order, { send, progress }).catch((error: unknown) => {
    if (!found) throw error;
  });
  return found ?? { seconds: secondsSoFar(), incomplete };
}
