import type { Command } from "commander";
import { STAGES } from "../../spec/results.js";
import { checkRings } from "../check-rings.js";
import { deliver, prepareOutputs, type ReportFlags, withReportFlags } from "../deliver.js";
import { parseList, parseNumber, parseShard } from "../flags.js";
import type { CheckOptions } from "../settings.js";
import type { Terminal } from "../terminal.js";

const STRESS_SECONDS = 10;

function withRunFlags(command: Command): Command {
  return command
    .argument("<ring...>", "the path of an adapter, or the name of a reference ring")
    .option("--seed <n>", "repeat the choices of an earlier run", parseNumber)
    .option("--replay <token>", "run one failure again")
    .option("--workers <n>", "threads for stress, where the ring allows more than two", parseNumber)
    .option("--shard <i/n>", "do one part of a campaign; `ringkit merge` joins the reports", parseShard);
}

/** `ringkit check`, and `ringkit stress`, which is its stress stage with a longer budget. */
export function register(program: Command, terminal: Terminal): void {
  const run = async (rings: string[], flags: CheckOptions & ReportFlags): Promise<void> => {
    prepareOutputs(flags, rings);
    deliver(await checkRings(rings, { ...flags, signal: terminal.signal }, terminal.progress), flags, terminal);
  };

  const check = program
    .command("check")
    .description("run every stage that applies, and show the smallest failing run")
    .option("--only <stages>", `some of ${STAGES.join(",")}`, parseList)
    .option("--browser", "also run the worklet stage, in a real browser")
    .option("--seconds <n>", "the budget of each stage", parseNumber)
    .option("--quick", "narrower bounds, for a first look")
    .option("--no-variants", "leave out the adapter's variants")
    .option("--thorough", "wider bounds and longer budgets");
  withReportFlags(withRunFlags(check)).action(run);

  const stress = program
    .command("stress")
    .description("run rings in real threads, and verify every element")
    .option("--seconds <n>", "how long to run each ring", parseNumber, STRESS_SECONDS);
  withReportFlags(withRunFlags(stress)).action((rings: string[], flags: CheckOptions & ReportFlags) =>
    run(rings, { ...flags, only: ["stress"] }),
  );
}
