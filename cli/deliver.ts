import { dirname, resolve } from "node:path";
import type { Command } from "commander";
import { ringkitVersion } from "../bench/machine.js";
import { renderAnnotations, renderJobSummary } from "../report/github.js";
import { renderCheckHtml } from "../report/html/check-page.js";
import { renderJUnit } from "../report/junit.js";
import { renderRegressionTests } from "../report/regression.js";
import { renderSarif } from "../report/sarif.js";
import { renderReport } from "../report/terminal.js";
import { plainLines, shellWord } from "../report/text.js";
import { nothingChecked } from "../report/unchecked.js";
import { InputError } from "../spec/errors.js";
import { type Check, type CheckReport, failingStatuses, type Status } from "../spec/results.js";
import { importPathOf } from "./rings.js";
import type { Terminal } from "./terminal.js";
import { append, prepareOutput, writeWhole } from "./write-whole.js";

export interface ReportFlags {
  json?: boolean;
  junit?: string;
  jenkins?: boolean;
  sarif?: string;
  all?: boolean;
  html?: string;
  regression?: string;
  github?: boolean;
  strict?: boolean;
}

export const EXIT = { passed: 0, failed: 1, couldNotRun: 2, interrupted: 130 } as const;

export function withReportFlags(command: Command): Command {
  return command
    .option("--strict", "also exit 1 on a warning, an incomplete check, or a function or ring that was not checked")
    .option("--all", "also show the stages and clauses that do not apply")
    .option("--json", "write the report to standard output as JSON")
    .option("--junit <file>", "write a JUnit report")
    .option("--jenkins", "make the JUnit report fit Jenkins's junit-10.xsd")
    .option("--sarif <file>", "write a SARIF report, for code scanning")
    .option("--html <file>", "write the report as one self-contained page")
    .option("--regression <file>", "write one-thread failures as tests that need no ringkit (- prints them)")
    .option("--github", "in GitHub Actions, annotate the failing lines and write a job summary");
}

/** Whether standard output is for a program, so that nothing else may go there. */
export function ownsStandardOutput({ json, regression }: ReportFlags): boolean {
  return json === true || regression === "-";
}

/** Refuses output files that cannot be written, or that would replace an input, before any time is spent. */
export function prepareOutputs(flags: ReportFlags, inputs: readonly string[]): void {
  const { json, junit, jenkins, sarif, html, regression } = flags;
  if (jenkins && !junit) throw new InputError("--jenkins changes the JUnit report. Give --junit a file too.");
  if (json && regression === "-") throw new InputError("--json owns standard output. Give --regression a file.");
  const taken = inputs.map((input) => resolve(input));
  for (const path of [junit, sarif, html, regression === "-" ? undefined : regression]) {
    if (path === undefined) continue;
    if (path === "") throw new InputError("A report's file has an empty name. Give the path of a file.");
    if (taken.includes(resolve(path)))
      throw new InputError(`${path} is named twice, and would be overwritten. Give each report a file of its own.`);
    taken.push(resolve(path));
    prepareOutput(path);
  }
}

function exitCodeOf(report: CheckReport, strict: boolean): number {
  const has = (statuses: readonly Status[]): boolean =>
    report.rings.some(({ checks }) => checks.some(({ status }) => statuses.includes(status)));
  if (has(["fail"])) return EXIT.failed;
  if (report.errors) return EXIT.couldNotRun;
  if (report.interrupted) return EXIT.interrupted;
  const hasUnchecked =
    report.rings.length === 0 || report.rings.some((ring) => ring.notChecked || nothingChecked(ring));
  return has(failingStatuses(strict)) || (strict && hasUnchecked) ? EXIT.failed : EXIT.passed;
}

function deliverRegressionTests(report: CheckReport, path: string, { stdout, stderr }: Terminal): void {
  const rings = report.rings.filter(({ adapter }) => adapter === undefined);
  for (const { source, verdict } of report.rings.filter((ring) => !rings.includes(ring))) {
    if (verdict === "fail")
      stderr.write(
        `A regression test needs an adapter in a file. Run: ringkit init ${plainLines(shellWord(source))}\n`,
      );
  }
  if (rings.length === 0) return;
  const tests = renderRegressionTests({ ...report, rings }, (ring) => importPathOf(ring, dirname(path)));
  if (tests === undefined) stderr.write("No failure shows in one thread, so there is no regression test to write.\n");
  else if (path === "-") stdout.write(tests);
  else writeWhole(path, tests);
}

/** Makes each write that is asked for. One that fails does not cost the others. Gives why they failed. */
function writeAll(writes: readonly (() => unknown)[]): string[] {
  return writes.flatMap((write) => {
    try {
      write();
      return [];
    } catch (error) {
      if (error instanceof InputError) return error.message;
      throw error;
    }
  });
}

/**
 * Prints and writes a report as the flags ask, and sets the exit code.
 *
 * @param printed The failures that have been printed already.
 */
export function deliver(
  report: CheckReport,
  flags: ReportFlags,
  terminal: Terminal,
  printed?: ReadonlySet<Check>,
): void {
  const { stdout, stderr, env, style } = terminal;
  const strict = flags.strict === true;
  if (flags.json) stdout.write(`${JSON.stringify(report, null, 2)}\n`);
  else if (flags.regression !== "-") stdout.write(renderReport(report, { style, printed, showsAll: flags.all }));
  if (flags.github) stderr.write(renderAnnotations(report, env.GITHUB_WORKSPACE));
  const unwritten = writeAll([
    () => flags.junit && writeWhole(flags.junit, renderJUnit(report, flags)),
    () => flags.sarif && writeWhole(flags.sarif, renderSarif(report, ringkitVersion(), env.GITHUB_WORKSPACE)),
    () => flags.html && writeWhole(flags.html, renderCheckHtml(report)),
    () => flags.regression && deliverRegressionTests(report, flags.regression, terminal),
    () => flags.github && env.GITHUB_STEP_SUMMARY && append(env.GITHUB_STEP_SUMMARY, renderJobSummary(report)),
  ]);
  const untouched = strict ? report.rings.flatMap((ring) => nothingChecked(ring) ?? []) : [];
  for (const problem of [...(report.errors ?? []), ...untouched, ...unwritten])
    stderr.write(`ringkit: ${plainLines(problem)}\n`);
  terminal.exitCode = unwritten.length > 0 ? EXIT.couldNotRun : exitCodeOf(report, strict);
}
