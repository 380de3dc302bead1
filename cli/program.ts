import { Command, CommanderError } from "commander";
import { ringkitVersion } from "../bench/machine.js";
import { plainLines } from "../report/text.js";
import { InputError } from "../spec/errors.js";
import { register as bench } from "./commands/bench.js";
import { register as check } from "./commands/check.js";
import { register as init } from "./commands/init.js";
import { register as list } from "./commands/list.js";
import { register as merge } from "./commands/merge.js";
import { register as pick } from "./commands/pick.js";
import { EXIT } from "./deliver.js";
import type { Terminal } from "./terminal.js";

const COMMANDS = [init, check, merge, bench, pick, list];

function buildProgram(terminal: Terminal): Command {
  const program = new Command("ringkit")
    .description("Finds the bugs in a ring buffer, and shows the smallest run that fails.")
    .version(ringkitVersion())
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
      outputError: (text, write) => write(plainLines(text.replace(/^error:/, "ringkit:"))),
    })
    .addHelpText("after", "\nExit codes: 0 nothing failed, 1 a ring failed, 2 it could not run, 130 interrupted.");
  for (const register of COMMANDS) register(program, terminal);
  return program;
}

/** Runs the command line, and returns its exit code. */
export async function runCommand(args: readonly string[], terminal: Terminal): Promise<number> {
  try {
    await buildProgram(terminal).parseAsync(args, { from: "user" });
    return terminal.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.passed : EXIT.couldNotRun;
    const message =
      error instanceof InputError ? error.message : `it failed by a bug of its own: ${Object(error).stack ?? error}`;
    terminal.stderr.write(`ringkit: ${plainLines(message)}\n`);
    return terminal.signal.aborted ? EXIT.interrupted : EXIT.couldNotRun;
  }
}
