// Runs in the sandbox: one stage on one ring, once for each seed.
import { STAGE_PLANS } from "../../cli/stages.js";
import { decodeToken, encodeToken } from "../../cli/token.js";
import type { SandboxJob } from "../../harness/sandbox/job.js";
import type { StageName } from "../../spec/results.js";
import type { Finding, RingSource } from "../../spec/stage.js";
import { runToFirstFailure } from "../first-failure.js";

/** One stage on one set-up of a ring. */
export interface SteadinessTask {
  readonly ring: string;
  readonly source: RingSource;
  readonly stage: StageName;
  readonly variant?: string;
  /** The kind of fault. A right ring has none. */
  readonly kind?: string;
  /** The clause that must fail, where it matters which. */
  readonly clause?: string;
  readonly waived?: readonly string[];
}

export interface SeedResult {
  readonly seed: number;
  /** To the failure, where a fault was caught. */
  readonly seconds?: number;
  readonly isComplete?: boolean;
  readonly problem?: string;
}

export type SteadinessOrder = SteadinessTask & { readonly seeds: readonly number[] };
type Progress = (text: string) => void;

/** Lets stress go on until it finds a fault: how soon that is, is measured, not presumed. */
export const AMPLE_SECONDS = 120;

async function tryFault(
  { source, stage, clause }: SteadinessTask,
  seed: number,
  progress: Progress,
): Promise<SeedResult> {
  const options = { seed, effort: "default", seconds: AMPLE_SECONDS } as const;
  const { failure, seconds } = await runToFirstFailure(
    { source, stage, options, isWanted: (each) => !clause || each.clause === clause },
    progress,
  );
  if (!failure) return { seed, problem: "missed" };
  const { run } = decodeToken(encodeToken({ ring: "", stage, clause: failure.clause, seed, run: failure.replay }));
  const replay = run === undefined ? undefined : { clause: failure.clause, run };
  const again = await runToFirstFailure(
    { source, stage, options: { ...options, replay }, isWanted: (each) => each.clause === failure.clause },
    progress,
  );
  return { seed, seconds, problem: again.failure ? undefined : "its token did not fail again" };
}

async function tryRight(
  { source, stage, waived }: SteadinessTask,
  seed: number,
  progress: Progress,
): Promise<SeedResult> {
  const options = { seed, effort: "quick", seconds: STAGE_PLANS[stage].seconds.quick } as const;
  // A counter that is a plain number does lose precision at 2^53, so that warning is no false alarm.
  const isWanted = ({ clause }: Finding): boolean => !waived?.includes(clause) && clause !== "overflow.precision";
  const { failure, incomplete } = await runToFirstFailure({ source, stage, options, isWanted }, progress);
  return { seed, isComplete: !incomplete, problem: failure && `false alarm: ${failure.clause}: ${failure.message}` };
}

export const job: SandboxJob<SteadinessOrder, SeedResult, void> = async (order, { send, progress }) => {
  for (const seed of order.seeds) send(await (order.kind ? tryFault : tryRight)(order, seed, progress));
};
