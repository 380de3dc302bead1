import { markdownTable, withBlock } from "../../report/markdown.js";
import { groupBy } from "../../spec/group-by.js";
import { counted, grouped } from "../../spec/phrases.js";
import { STAGES } from "../../spec/results.js";
import type { SeedResult, SteadinessTask } from "./job.js";

export type SteadinessRun = Pick<SteadinessTask, "ring" | "stage" | "variant" | "kind"> & SeedResult;
type Runs = readonly SteadinessRun[];

const distinct = (runs: Runs, field: "ring" | "seed"): unknown[] => [...new Set(runs.map((run) => run[field]))];
const outOf = (part: Runs, whole: Runs): string => `${grouped(part.length)} of ${grouped(whole.length)}`;
const extent = (runs: Runs): string =>
  `${counted(distinct(runs, "ring").length, "ring")}, ${counted(distinct(runs, "seed").length, "seed")}`;
const caughtIn = (runs: Runs): Runs => runs.filter(({ seconds }) => seconds !== undefined);

export function medianAndWorst(runs: readonly Pick<SeedResult, "seconds">[]): string[] {
  const times = runs.flatMap(({ seconds }) => seconds ?? []).sort((a, b) => a - b);
  return [times[times.length >> 1], times[times.length - 1]].map((seconds) => seconds.toFixed(2));
}

function faultRows(faults: Runs): string[][] {
  const caught = caughtIn(faults);
  const rows = [[`Faults caught (${extent(faults)})`, outOf(caught, faults)]];
  if (caught.length === 0) return faults.length === 0 ? [] : rows;
  const [median, worst] = medianAndWorst(caught);
  return [
    ...rows,
    [
      "Tokens that failed again",
      outOf(
        caught.filter(({ problem }) => !problem),
        caught,
      ),
    ],
    ["From the start of the stage to the failure", `median ${median} s, worst ${worst} s`],
  ];
}

function rightRow(runs: Runs): string[] {
  const complete = counted(runs.filter((run) => run.isComplete).length, "run");
  return [
    `Right rings with no alarm in \`${runs[0].stage}\` (${extent(runs)}; ${complete} complete)`,
    outOf(
      runs.filter(({ problem }) => !problem),
      runs,
    ),
  ];
}

function byStage(runs: Runs): Runs[] {
  return STAGES.map((stage) => runs.filter((run) => run.stage === stage)).filter((group) => group.length > 0);
}

/** The figures as a table, and a line for each problem. */
export function totals(runs: Runs): string {
  const rows = [
    ...faultRows(runs.filter((run) => run.kind)),
    ...byStage(runs.filter((run) => !run.kind)).map(rightRow),
  ];
  const notes = groupBy(
    runs.filter((run) => run.problem),
    ({ ring, stage }) => [ring, stage],
  ).map((group) => {
    const [{ ring, stage, problem }] = group;
    return `- \`${ring}\` in \`${stage}\`, seed ${distinct(group, "seed").join(", ")}: ${problem}`;
  });
  return [markdownTable(["What", "Result"], rows), notes.join("\n")].filter(Boolean).join("\n\n");
}

function timesByStage(runs: Runs): string {
  const rows = byStage(caughtIn(runs)).map((group) => [
    `\`${group[0].stage}\``,
    String(new Set(group.map(({ kind }) => kind)).size),
    String(distinct(group, "ring").length),
    ...medianAndWorst(group),
  ]);
  return markdownTable(["Stage", "Kinds of fault", "Rings", "Median, s", "Worst, s"], rows, "--:");
}

/** The manual's page with its two tables filled in from these runs. */
export function withSteadiness(page: string, runs: Runs): string {
  return withBlock(withBlock(page, "steadiness", totals(runs)), "fault-kinds", timesByStage(runs));
}
