#!/usr/bin/env node
import { runCommand } from "./program.js";
import { openTerminal } from "./terminal.js";

const { stdout, stderr, env } = process;
const stop = new AbortController();
// Every signal is caught, not only the first: npm passes on a Ctrl-C that the terminal has already sent.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stop.abort());
// A reader that stops early, such as `head`, must not cost the files that are still to be written.
for (const stream of [stdout, stderr]) stream.on("error", () => {});

process.exitCode = await runCommand(process.argv.slice(2), openTerminal({ stdout, stderr, env, signal: stop.signal }));
