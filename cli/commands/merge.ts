import type { Command } from "commander";
import { deliver, prepareOutputs, type ReportFlags, withReportFlags } from "../deliver.js";
import { mergeReports } from "../merge.js";
import { readCheckReport } from "../stored-report.js";
import type { Terminal } from "../terminal.js";

export function register(program: Command, terminal: Terminal): void {
  const merge = program
    .command("merge")
    .description("join the reports of a campaign's shards, or show one stored report again")
    .argument("<report...>", "files written by check --json or stress --json");
  withReportFlags(merge).action((paths: string[], flags: ReportFlags) => {
    prepareOutputs(flags, paths);
    deliver(mergeReports(paths.map((path) => ({ path, report: readCheckReport(path) }))), flags, terminal);
  });
}
