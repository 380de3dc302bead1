import { existsSync } from "node:fs";
import type { Command } from "commander";
import { renderCheck } from "../../report/check.js";
import { renderWrittenAdapter } from "../../report/terminal.js";
import { type Check, type CheckReport, STAGES } from "../../spec/results.js";
import { type CheckListener, checkRings } from "../check-rings.js";
import { deliver, EXIT, ownsStandardOutput, prepareOutputs, type ReportFlags, withReportFlags } from "../deliver.js";
import { parseList, parseNumber, parseShard } from "../flags.js";
import { type CheckOptions, settle } from "../settings.js";
import type { Terminal } from "../terminal.js";
import { type WatchedRun, watch } from "../watch.js";

type CheckFlags = CheckOptions & ReportFlags & { watch?: boolean };

const STRESS_SECONDS = 10;

function withRunFlags(command: Command): Command {
  return command
    .argument("<ring...>", "an adapter, a ring's own file or package, or the name of a reference ring")
    .option("--seed <n>", "repeat the choices of an earlier run", parseNumber)
    .option("--replay <token>", "run one failure again")
    .option("--workers <n>", "threads for stress, where the ring allows more than two", parseNumber)
    .option("--shard <i/n>", "do one part of a campaign; `ringkit merge` joins the reports", parseShard);
}

/** Checks, and prints each failure as soon as it is found. Gives the report, and the failures that were printed. */
async function checkAloud(
  rings: readonly string[],
  flags: CheckFlags,
  terminal: Terminal,
  watchFiles?: (files: readonly string[]) => void,
): Promise<[CheckReport, Set<Check>]> {
  const { stdout, stderr, progress, style } = terminal;
  const printed = new Set<Check>();
  const print = (render: (style?: Terminal["style"]) => string): void =>
    progress.aside(() =>
      ownsStandardOutput(flags) ? stderr.write(`${render()}\n\n`) : stdout.write(`${render(style)}\n\n`),
    );
  const listener: CheckListener = {
    onRing({ argument, source, adapter }) {
      watchFiles?.(source.inputs ?? [source.path]);
      if (adapter !== undefined && !flags.replay) print((colours) => renderWrittenAdapter(argument, adapter, colours));
    },
    onFailure(ring, check) {
      printed.add(check);
      print((colours) => renderCheck(ring, check, colours));
    },
  };
  return [await checkRings(rings, flags, progress, listener), printed];
}

async function run(rings: readonly string[], flags: CheckFlags, terminal: Terminal): Promise<void> {
  prepareOutputs(flags, rings);
  if (!flags.watch) {
    const [report, printed] = await checkAloud(rings, { ...flags, signal: terminal.signal }, terminal);
    return deliver(report, flags, terminal, printed);
  }
  // Each check makes the same choices, so that a mend is tried on the runs that failed.
  const { seed } = settle(flags);
  const checkOnce: WatchedRun = async (watchFiles, signal) => {
    terminal.exitCode = EXIT.interrupted;
    const [report, printed] = await checkAloud(rings, { ...flags, seed, signal }, terminal, watchFiles);
    if (!signal.aborted) deliver(report, flags, terminal, printed);
  };
  await watch(
    checkOnce,
    rings.filter((ring) => existsSync(ring)),
    terminal,
  );
}

/** `ringkit check`, and `ringkit stress`, which is its stress stage with a longer budget. */
export function register(program: Command, terminal: Terminal): void {
  const check = program
    .command("check")
    .description("run every stage that applies, and show the smallest failing run")
    .option("--only <stages>", `some of ${STAGES.join(",")}`, parseList)
    .option("--browser", "also run the worklet stage, in a real browser")
    .option("--seconds <n>", "stop each stage after this long on the wall clock", parseNumber)
    .option("--quick", "narrower bounds, for a first look")
    .option("--no-variants", "leave out the adapter's variants")
    .option("--thorough", "wider bounds and longer budgets")
    .option("--watch", "check again whenever one of the ring's files changes");
  withReportFlags(withRunFlags(check)).action((rings: string[], flags: CheckFlags) => run(rings, flags, terminal));

  const stress = program
    .command("stress")
    .description("run rings in real threads, and verify every element")
    .option(
      "--seconds <n>",
      `how long to run each ring (default: ${STRESS_SECONDS}, or more on a busy machine)`,
      parseNumber,
    );
  withReportFlags(withRunFlags(stress)).action((rings: string[], flags: CheckFlags) =>
    run(rings, { ...flags, only: ["stress"], stressSeconds: STRESS_SECONDS }, terminal),
  );
}
