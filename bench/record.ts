import type { BenchReport } from "../spec/bench-results.js";
import type { RingResult } from "../spec/results.js";

/** The recording ships with the package, so a clause that passed keeps only its name, once for each stage. */
function condensed(result: RingResult): RingResult {
  const passes = result.checks
    .filter(({ status }) => status === "pass")
    .map(({ stage, clause, status }) => [`${stage} ${clause}`, { stage, clause, status, message: "" }] as const);
  const others = result.checks.filter(({ status }) => status !== "pass" && status !== "skipped");
  return { ...result, checks: [...others, ...new Map(passes).values()] };
}

/** The report, with these checks of reference rings in place of any that it had. */
export function withRecordedChecks(report: BenchReport, results: readonly RingResult[]): BenchReport {
  const rings = report.rings.map((ring) => {
    const result = ring.origin === "reference" && results.find(({ name }) => name === ring.name);
    return result ? { ...ring, check: condensed(result), checkIsRecorded: true as const } : ring;
  });
  return { ...report, rings };
}

/** The source of `recorded/results.ts`, with a line for each ring, workload and cell, so that changes can be read. */
export function recordedModule(report: BenchReport): string {
  const show = (value: unknown): string =>
    Array.isArray(value)
      ? `[\n${value.map((item) => `    ${JSON.stringify(item)},\n`).join("")}  ]`
      : JSON.stringify(value);
  const fields = Object.entries(report).map(([name, value]) => `  ${name}: ${show(value)},\n`);
  return `// Written by \`npm run record\`.
import type { BenchReport } from "../../spec/bench-results.js";

export const RECORDED: BenchReport = {
${fields.join("")}};
`;
}
