#!/usr/bin/env node
import { EXIT } from "./deliver.js";
import { runCommand } from "./program.js";
import { standardStream } from "./standard-stream.js";
import { openTerminal } from "./terminal.js";

const stop = new AbortController();
// Every signal is caught, not only the first: npm passes on a Ctrl-C that the terminal has already sent.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stop.abort());

// Lost output does not stop the command, which may have files still to write. It can be told after the command's end.
let hasLostOutput = false;
const stderr = standardStream(process.stderr, () => (hasLostOutput = true));
const stdout = standardStream(process.stdout, (code) => {
  if (!hasLostOutput) stderr.write(`ringkit: standard output cannot be written (${code}).\n`);
  hasLostOutput = true;
});
process.on("exit", () => {
  if (hasLostOutput) process.exitCode = EXIT.couldNotRun;
});

const terminal = openTerminal({ stdout, stderr, env: process.env, signal: stop.signal });
process.exitCode = await runCommand(process.argv.slice(2), terminal);
