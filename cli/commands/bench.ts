import type { Command } from "commander";
import { ROOT_NEEDS, usualNeeds } from "../../bench/needs.js";
import { pickRing } from "../../bench/pick.js";
import { MAX_CAPACITY, MAX_CHANNELS } from "../../harness/load/fields.js";
import { renderBench, standingOf } from "../../report/bench-text.js";
import { type BenchReport, type Workload, WORKLOAD_KINDS } from "../../spec/bench-results.js";
import { NUMERIC_ELEMENTS } from "../../spec/elements.js";
import { listOf, MAX_CHUNK, oneOf, wholeUpTo } from "../bench-flags.js";
import { type BenchOptions, benchRings } from "../bench-rings.js";
import { EXIT, prepareOutputs, type ReportFlags } from "../deliver.js";
import type { Terminal } from "../terminal.js";
import { writeWhole } from "../write-whole.js";

const parseChunk = (text: string): Workload["chunk"] =>
  text === "random" || text === "pool" ? text : wholeUpTo(MAX_CHUNK)(text);

function exitCodeOf({ rings, interrupted }: BenchReport): number {
  if (rings.some((ring) => standingOf(ring).status === "fail")) return EXIT.failed;
  return interrupted ? EXIT.interrupted : EXIT.passed;
}

export function register(program: Command, terminal: Terminal): void {
  program
    .command("bench")
    .description("measure rings on the same work")
    .argument("[ring...]", "paths of adapters, or names of reference rings; by default, all the reference rings")
    .option("--only <kinds>", `some of ${WORKLOAD_KINDS.join(",")}`, listOf(oneOf(WORKLOAD_KINDS)))
    .option("--element <types>", "these element types only", listOf(oneOf(NUMERIC_ELEMENTS)))
    .option("--chunk <sizes>", 'these frames a call only; "random" and "pool" are 1 to 1024', listOf(parseChunk))
    .option("--capacity <sizes>", "these capacities only", listOf(wholeUpTo(MAX_CAPACITY)))
    .option("--channels <counts>", "these channel counts only", listOf(wholeUpTo(MAX_CHANNELS)))
    .option("--rounds <n>", "turns that each ring gets at each workload, in fresh workers (3)", wholeUpTo(100))
    .option("--sample-ms <n>", "the length of each of a turn's three samples (15)", wholeUpTo(60_000))
    .option("--baseline <ring>", "measure this ring too, and show ratios to it")
    .option("--alone", "leave out the reference rings that yours compete with")
    .option("--check", "check the reference rings too, rather than take their recorded verdicts")
    .option("--no-check", "check nothing; `pick` will not name an unchecked ring")
    .option("--json", "write the report to standard output as JSON, for `pick --from`")
    .option("--html <file>", "write the report as one self-contained page")
    .action(async (rings: string[], flags: BenchOptions & Pick<ReportFlags, "json" | "html">) => {
      prepareOutputs(flags, [...rings, flags.baseline ?? []].flat());
      const report = await benchRings(rings, { ...flags, signal: terminal.signal }, terminal.progress);
      terminal.stdout.write(flags.json ? `${JSON.stringify(report, null, 2)}\n` : renderBench(report, terminal.style));
      if (flags.html) {
        const { renderBenchHtml } = await import("../../report/html/bench-page.js");
        const forRoot = rings.length === 0 ? pickRing(report, ROOT_NEEDS) : undefined;
        const recommendation = forRoot?.pick ? forRoot : pickRing(report, usualNeeds(report));
        writeWhole(flags.html, await renderBenchHtml(report, recommendation));
      }
      terminal.exitCode = exitCodeOf(report);
    });
}
