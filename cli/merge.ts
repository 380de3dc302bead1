import { InputError } from "../spec/errors.js";
import { groupBy } from "../spec/group-by.js";
import { counted } from "../spec/phrases.js";
import { type Check, type CheckReport, type RingResult, type StageSummary, worstStatus } from "../spec/results.js";
import { withVerdict } from "./judge.js";

export interface StoredReport {
  readonly path: string;
  readonly report: CheckReport;
}

/** Refuses reports that are not different shards of one campaign. */
function checkCampaign(parts: readonly StoredReport[]): void {
  const [first] = parts;
  const aspects: Record<string, (report: CheckReport) => string> = {
    seed: ({ seed }) => String(seed),
    "number of shards": ({ shard }) => String(shard?.count ?? 1),
    bounds: ({ effort }) => effort,
    "rings and stages": ({ rings }) =>
      rings
        .map(({ name, stages }) => `${name} (${stages.map(({ stage }) => stage).join(", ")})`)
        .sort()
        .join(", "),
  };
  for (const part of parts) {
    for (const [aspect, of] of Object.entries(aspects)) {
      if (of(part.report) === of(first.report)) continue;
      throw new InputError(
        `${first.path} and ${part.path} are not shards of one campaign: they differ in ${aspect}, ${of(first.report)} against ${of(part.report)}.`,
      );
    }
  }
  const twins = groupBy(parts, ({ report }) => report.shard?.index ?? 1).find((group) => group.length > 1);
  if (twins) throw new InputError(`${twins[0].path} and ${twins[1].path} are the same shard. Give each shard once.`);
}

/** One clause over all shards. Each different failure is kept; otherwise the worst result stands for all. */
function mergeChecks(checks: readonly Check[], missing: readonly number[]): Check[] {
  const status = worstStatus(checks.map((check) => check.status));
  const worst = checks.filter((check) => check.status === status);
  if (status === "fail") return groupBy(worst, ({ message }) => message).map(([check]) => check);
  if (status !== "pass") return [worst[0]];
  // A shard's own figures would understate the whole, and not every figure can be added up.
  const { figures: _figures, ...check } = worst[0];
  if (missing.length > 0)
    return [{ ...check, status: "incomplete", message: `No report was given for shard ${missing.join(", ")}.` }];
  return [{ ...check, message: `Passed in ${counted(worst.length, "shard")}. In the first: ${check.message}` }];
}

function mergeRing(parts: readonly RingResult[], missing: readonly number[]): RingResult {
  const checks = groupBy(
    parts.flatMap((ring) => ring.checks),
    ({ stage, variant, clause }) => [stage, variant, clause],
  ).flatMap((group) => mergeChecks(group, missing));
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
  const notChecked = parts.find((ring) => ring.notChecked)?.notChecked;
  return withVerdict({ ...parts[0], variantsNotRun, notChecked, stages, checks }, missing.length === 0);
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
    rings: groupBy(
      reports.flatMap((report) => report.rings),
      ({ name, source }) => [name, source],
    ).map((group) => mergeRing(group, missing)),
  };
}
