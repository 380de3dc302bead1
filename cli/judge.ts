import { findClause } from "../spec/clauses.js";
import { type Check, type RingResult, type Status, worstStatus } from "../spec/results.js";
import type { Finding } from "../spec/stage.js";
import type { StageTask } from "./plan.js";
import { encodeToken } from "./token.js";

function statusOf(finding: Finding, waiver: string | undefined): Status {
  if (waiver !== undefined) return "waived";
  return finding.status === "fail" && findClause(finding.clause)?.level === "should" ? "warn" : finding.status;
}

function tokenFor({ ring, setup, stage, options }: StageTask, { clause, replay: run }: Finding): string {
  const { seed, seconds, isTimed, effort, shard, workers, repeats } = options;
  const record = run ?? options.replay?.run;
  const how =
    record === undefined
      ? { options: { seconds, isTimed: isTimed || undefined, effort, shard, workers } }
      : { run: record, options: repeats === undefined ? undefined : { repeats } };
  return encodeToken({ ring: ring.name, variant: setup?.variant, stage, clause, seed, ...how });
}

/** Applies the clause's level and the adapter's waivers to a finding, and gives a failure its token. */
export function judge(task: StageTask, finding: Finding): Check {
  const { clause, status, message, replay: _run, couldNotRun: _couldNotRun, ...evidence } = finding;
  const waiver = task.setup?.waive[clause];
  const seen = status === "fail" ? `Seen: ${message}` : "Not seen in this run.";
  return {
    stage: task.stage,
    clause,
    status: statusOf(finding, waiver),
    message: waiver === undefined ? message : `Waived: ${waiver.trim().replace(/\.?$/, ".")} ${seen}`,
    variant: task.setup?.variant,
    ...evidence,
    replay: status === "fail" ? tokenFor(task, finding) : undefined,
  };
}

/**
 * Gives a ring its verdict.
 *
 * @param isWhole False for a replay or a shard, which cannot verify a ring however well it went.
 */
export function withVerdict(ring: Omit<RingResult, "verdict" | "verified">, isWhole: boolean): RingResult {
  const { name, source, fingerprint, notRun, variantsNotRun, notChecked, adapter, stages, checks } = ring;
  const verdict = worstStatus(checks.map((check) => check.status));
  const isAllTried = isWhole && notRun.length === 0 && !variantsNotRun && !notChecked;
  const verified = isAllTried && (verdict === "pass" || verdict === "warn");
  return { name, source, fingerprint, verdict, verified, notRun, variantsNotRun, notChecked, adapter, stages, checks };
}
