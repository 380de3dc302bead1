import { groupBy } from "../spec/group-by.js";
import { counted } from "../spec/phrases.js";
import {
  type CheckReport,
  type Effort,
  type RingResult,
  STAGES,
  type StageName,
  type Status,
} from "../spec/results.js";
import { setupName } from "./check.js";
import { stageFigure, stageMeaning } from "./figures.js";
import { PLAIN, type Style, statusLabel } from "./style.js";
import { plainText } from "./text.js";
import { uncheckedName, uncheckedOf } from "./unchecked.js";

/** What follows a verdict that was reached within narrower bounds than the usual. */
export function boundsNote(effort: Effort): string {
  return effort === "quick" ? " (under --quick)" : "";
}

function verdictWord({ verdict, verified, notChecked }: RingResult): string {
  if (notChecked && (verdict === "pass" || verdict === "warn")) return `${verdict}, not verified`;
  return verified ? `verified${verdict === "warn" ? ", with warnings" : ""}` : verdict;
}

export function verdictLabel(ring: RingResult, effort: Effort, style: Style = PLAIN): string {
  return statusLabel(ring.verdict, style, verdictWord(ring) + boundsNote(effort));
}

/** For formats that show no verdict of their own, where silence would pass for that of a whole check: a line for each ring. */
export function quickVerdicts({ rings, effort }: Pick<CheckReport, "rings" | "effort">): string[] {
  if (effort !== "quick") return [];
  return rings.map(
    (ring) => `${ring.name}: ${verdictWord(ring)}${boundsNote(effort)}. The bounds were narrower than usual.`,
  );
}

/** The stages and the variants that were not asked for, and the functions that nothing checks. */
export function leftOut({ notRun, variantsNotRun = [], notChecked = [] }: RingResult): string {
  const parts = {
    "not run": [...notRun, ...variantsNotRun.map((variant) => `the variant ${variant}`)],
    "not checked": notChecked.map(uncheckedName),
  };
  const shown = Object.entries(parts).filter(([, names]) => names.length > 0);
  return plainText(shown.map(([title, names]) => `${title}: ${names.join(", ")}`).join("; "));
}

function stagesWhere(rings: readonly RingResult[], isWanted: (status: Status) => boolean): StageName[] {
  const summaries = rings.flatMap(({ stages }) => stages).filter(({ status }) => isWanted(status));
  return STAGES.filter((stage) => summaries.some((summary) => summary.stage === stage));
}

/** What a pass means in each column of the table of rings by stages. */
export function overviewLegend({ rings }: CheckReport): [stage: string, meaning: string][] {
  return stagesWhere(rings, (status) => status === "pass").flatMap((stage): [string, string][] => {
    const meaning = stageMeaning(stage);
    return meaning ? [[`✓ ${stage}`, meaning]] : [];
  });
}

/** The table of rings by stages, with its head. */
export function overviewRows({ rings, effort }: CheckReport, style: Style = PLAIN): string[][] {
  const stages = stagesWhere(rings, () => true);
  const rows = rings.map((ring) => [
    plainText(ring.name),
    ...stages.map((stage) => {
      const status = ring.stages.find((summary) => summary.stage === stage)?.status ?? "skipped";
      if (status === "skipped") return style("dim", "-");
      return statusLabel(status, style, status === "pass" ? stageFigure(ring, stage) : undefined);
    }),
    verdictLabel(ring, effort, style) + (ring.variantsNotRun ? style("dim", " (variants not run)") : ""),
  ]);
  return [["ring", ...stages, "verdict"].map((title) => style("dim", title)), ...rows];
}

/** What was waived or left incomplete: one line for each reason, with the clauses that it covers. */
export function caveats(ring: RingResult): { status: Status; subject: string; message: string }[] {
  const open = ring.checks.filter(({ status }) => status === "waived" || status === "incomplete");
  return groupBy(open, ({ status, stage, variant, message }) => [status, stage, variant, message]).map((checks) => {
    const [first] = checks;
    const clauses =
      checks.length > 3 ? counted(checks.length, "clause") : checks.map(({ clause }) => clause).join(", ");
    return {
      status: first.status,
      subject: `${setupName(ring, first)}  ${first.stage}  ${clauses}`,
      message: first.message,
    };
  });
}

/** The clauses that no stage had to check on this ring: one entry for each reason. */
export function inapplicable({ checks }: RingResult): { clauses: string; reason: string }[] {
  const judged = checks.filter(({ status }) => status !== "skipped").map(({ clause }) => clause);
  const skipped = checks.filter(({ clause }) => !judged.includes(clause));
  return groupBy(skipped, ({ message }) => message).map((group) => ({
    clauses: [...new Set(group.map(({ clause }) => clause))].join(", "),
    reason: group[0].message,
  }));
}

const TALLIED: readonly [Status, string][] = [
  ["pass", "passed"],
  ["fail", "failed"],
  ["warn", "warned"],
  ["waived", "waived"],
  ["incomplete", "incomplete"],
  ["skipped", "do not apply"],
];

/** `Checks: 41 passed, 1 failed. Seed 42.` */
export function tally({ rings, seed, effort, shard, interrupted }: CheckReport, showsAll = false): string {
  const statuses = rings
    .flatMap(({ checks }) => checks.map(({ status }) => status))
    .filter((status) => showsAll || status !== "skipped");
  const unchecked = uncheckedOf(rings).length;
  const counts = TALLIED.map(([status, word]) => ({ word, count: statuses.filter((each) => each === status).length }));
  const shown = counts.filter(({ word, count }) => count > 0 || word === "failed");
  const how = [
    `Seed ${seed}`,
    effort !== "default" && `${effort} bounds`,
    rings.some((ring) => ring.variantsNotRun) && "no variants",
    shard && `shard ${shard.index} of ${shard.count}`,
  ];
  return `${interrupted ? "Interrupted. " : ""}Checks: ${shown.map(({ word, count }) => `${count} ${word}`).join(", ")}. ${unchecked > 0 ? `${counted(unchecked, "function")} not checked. ` : ""}${how.filter(Boolean).join(", ")}.`;
}
