import { markdownTable, withBlock } from "../../dist/report/markdown.js";
import { groupBy } from "../../dist/spec/group-by.js";
import { counted, grouped } from "../../dist/spec/phrases.js";
import { STAGES } from "../../dist/spec/results.js";

const distinct = (runs, field) => [...new Set(runs.map((run) => run[field]))];
const without = (runs, start) => runs.filter(({ problem }) => !problem?.startsWith(start));
const outOf = (part, whole) => `${grouped(part.length)} of ${grouped(whole.length)}`;

function totals(faults, right) {
  const caught = faults.filter(({ seconds }) => seconds !== undefined);
  const rows = [
    [
      `Faults caught (${distinct(faults, "ring").length} rings, ${distinct(faults, "seed").length} seeds)`,
      outOf(caught, faults),
    ],
    ["Tokens that failed again", outOf(without(caught, "its token"), caught)],
    ...STAGES.flatMap((stage) => {
      const runs = right.filter((run) => run.stage === stage);
      const how = `${distinct(runs, "ring").length} rings, ${counted(distinct(runs, "seed").length, "seed")}; ${grouped(runs.filter((run) => run.isComplete).length)} runs went to their end`;
      return runs.length === 0
        ? []
        : [[`Right rings with no alarm in \`${stage}\` (${how})`, outOf(without(runs, ""), runs)]];
    }),
  ];
  const problems = groupBy(
    [...faults, ...right].filter((run) => run.problem),
    ({ ring, stage }) => [ring, stage],
  );
  const notes = problems.map(
    (runs) =>
      `- \`${runs[0].ring}\` in \`${runs[0].stage}\`, seed ${distinct(runs, "seed").join(", ")}: ${runs[0].problem}`,
  );
  return [markdownTable(["What", "Runs"], rows), notes.join("\n")].filter(Boolean).join("\n\n");
}

function kinds(faults) {
  const caught = faults.filter(({ seconds }) => seconds !== undefined);
  const rows = STAGES.flatMap((stage) =>
    groupBy(
      caught.filter((run) => run.stage === stage),
      ({ kind }) => kind,
    ),
  ).map((runs) => {
    const times = runs.map(({ seconds }) => seconds).sort((a, b) => a - b);
    const [{ kind, stage }] = runs;
    return [
      kind,
      distinct(runs, "ring").length,
      `\`${stage}\``,
      times[times.length >> 1].toFixed(2),
      times.at(-1).toFixed(2),
    ];
  });
  return markdownTable(["Kind of fault", "Rings", "Stage", "Median, s", "Slowest, s"], rows);
}

/** The manual's page with its two tables filled in from these runs. */
export function withSteadiness(page, runs) {
  const [faults, right] = [runs.filter((run) => run.kind), runs.filter((run) => !run.kind)];
  return withBlock(withBlock(page, "steadiness", totals(faults, right)), "fault-kinds", kinds(faults));
}
