import { groupBy } from "../spec/group-by.js";
import { counted } from "../spec/phrases.js";
import { type Check, type CheckReport, type RingResult, type StageSummary, worstStatus } from "../spec/results.js";
import { checkCampaign, ringsOf, type StoredReport } from "./campaign.js";
import { withVerdict } from "./judge.js";

/** What a stage says of a clause that applies, where it leaves all the work on it to other shards. */
const LEFT_TO_OTHERS = /\bthis shard\b/;

/** Why a clause that no shard found broken or incomplete is still not known to hold, if it is not. */
function gapIn(checks: readonly Check[], shards: number, missing: readonly number[]): string | undefined {
  const skipped = checks.filter(({ status }) => status === "skipped");
  const isUntried = skipped.length === checks.length;
  if (isUntried && !skipped.some(({ message }) => LEFT_TO_OTHERS.test(message))) return undefined;
  if (missing.length > 0) return `No report was given for shard ${missing.join(", ")}.`;
  if (checks.length < shards) return `Only ${checks.length} of the ${shards} shards have a result for it.`;
  return isUntried ? "No shard tried it." : undefined;
}

/** One clause over all shards. Each different failure is kept; otherwise the worst result stands for all. */
function mergeChecks(checks: readonly Check[], shards: number, missing: readonly number[]): Check[] {
  const status = worstStatus(checks.map((check) => check.status));
  const worst = checks.filter((check) => check.status === status);
  if (status === "fail") return groupBy(worst, ({ message }) => message).map(([check]) => check);
  if (status !== "pass" && status !== "skipped") return [worst[0]];
  // A shard's own figures would understate the whole, and not every figure can be added up.
  const { figures: _figures, ...check } = worst[0];
  const gap = gapIn(checks, shards, missing);
  if (gap !== undefined) return [{ ...check, status: "incomplete", message: gap }];
  if (status === "skipped") return [check];
  return [{ ...check, message: `Passed in ${counted(worst.length, "shard")}. In the first: ${check.message}` }];
}

function mergeRing(parts: readonly RingResult[], missing: readonly number[]): RingResult {
  const checks = groupBy(
    parts.flatMap((ring) => ring.checks),
    ({ stage, variant, clause }) => [stage, variant, clause],
  ).flatMap((group) => mergeChecks(group, parts.length, missing));
  const stages = groupBy(
    parts.flatMap((ring) => ring.stages),
    ({ stage }) => stage,
  ).map((group): StageSummary => {
    const [{ stage, summary }] = group;
    const status = worstStatus(checks.filter((check) => check.stage === stage).map((check) => check.status));
    const seconds = Math.round(group.reduce((sum, part) => sum + part.seconds, 0) * 100) / 100;
    return {
      stage,
      status,
      seconds,
      summary: status === "skipped" ? summary : `${counted(group.length, "shard")}; the first: ${summary}`,
    };
  });
  const variantsNotRun = parts.find((ring) => ring.variantsNotRun)?.variantsNotRun;
  const notRun = [...new Set(parts.flatMap((ring) => ring.notRun))];
  const unchecked = groupBy(
    parts.flatMap((ring) => ring.notChecked ?? []),
    ({ name, side }) => [name, side],
  ).map(([first]) => first);
  const notChecked = unchecked.length > 0 ? unchecked : undefined;
  return withVerdict({ ...parts[0], notRun, variantsNotRun, notChecked, stages, checks }, missing.length === 0);
}

/** Joins the shards of a campaign. What passed is incomplete while a shard is missing. One report comes back as it is. */
export function mergeReports(parts: readonly StoredReport[]): CheckReport {
  checkCampaign(parts);
  const reports = parts.map(({ report }) => report).sort((a, b) => (a.shard?.index ?? 1) - (b.shard?.index ?? 1));
  const { shard, ...first } = reports[0];
  if (!shard) return first;
  const missing = Array.from({ length: shard.count }, (_, index) => index + 1).filter(
    (index) => !reports.some((report) => report.shard?.index === index),
  );
  const errors = [...new Set(reports.flatMap((report) => report.errors ?? []))];
  return {
    ...first,
    interrupted: reports.some((report) => report.interrupted) || undefined,
    errors: errors.length > 0 ? errors : undefined,
    rings: ringsOf(reports).map((group) => mergeRing(group, missing)),
  };
}
