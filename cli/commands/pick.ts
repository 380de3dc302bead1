import type { Command } from "commander";
import { ROOT_NEEDS, usualNeeds } from "../../bench/needs.js";
import { pickRing } from "../../bench/pick.js";
import { readBenchReport } from "../../bench/read-report.js";
import { MAX_CHANNELS } from "../../harness/load/fields.js";
import { renderPick } from "../../report/pick-text.js";
import { BENCH_VERSION, type Needs } from "../../spec/bench-results.js";
import { NUMERIC_ELEMENTS } from "../../spec/elements.js";
import { InputError } from "../../spec/errors.js";
import { LAYOUTS, type LayoutName } from "../../spec/layouts.js";
import { MAX_CHUNK, oneOf, wholeUpTo } from "../bench-flags.js";
import { EXIT } from "../deliver.js";
import type { Terminal } from "../terminal.js";

const THREADS = ["none", "spsc", "mpsc", "mpmc", "broadcast"] as const;
const LAYOUT_NAMES = Object.keys(LAYOUTS) as LayoutName[];

function refuseContradictions({ layout, channels = 1, element = "uint8" }: Partial<Needs>): void {
  if (channels > 1 && layout && !LAYOUTS[layout].hasChannels) {
    throw new InputError(`--layout ${layout} has one channel, got --channels ${channels}. Use interleaved or planar.`);
  }
  if (layout && LAYOUTS[layout].hasLengths && element !== "uint8") {
    throw new InputError(`Messages are made of bytes, got --element ${element}. Leave it out.`);
  }
}

export function register(program: Command, terminal: Terminal): void {
  program
    .command("pick")
    .description("name the fastest verified ring for your work")
    .option("--element <type>", "what you move (float32)", oneOf(NUMERIC_ELEMENTS))
    .option("--channels <n>", "samples to a frame (1)", wholeUpTo(MAX_CHANNELS))
    .option(
      "--layout <layout>",
      `${LAYOUT_NAMES.join(", ")}; for several float32 channels, planar`,
      oneOf(LAYOUT_NAMES),
    )
    .option("--chunk <n>", "frames a call, or bytes a message (all sizes count alike)", wholeUpTo(MAX_CHUNK))
    .option("--threads <kind>", `${THREADS.join(", ")} (spsc)`, oneOf(THREADS))
    .option("--realtime", "no call may allocate, lock or block")
    .option("--no-realtime", "calls may allocate, lock or block")
    .option("--overwrite", "a full ring is to lose its oldest data, so that the producer never waits")
    .option("--from <report>", "use your own `ringkit bench --json`, not the recorded results")
    .option("--json", "write the answer to standard output as JSON")
    .action(async ({ from, json, ...given }: Partial<Needs> & { from?: string; json?: boolean }) => {
      refuseContradictions(given);
      const isRecorded = from === undefined;
      const report = isRecorded ? (await import("../../bench/recorded/results.js")).RECORDED : readBenchReport(from);
      const isForRoot = isRecorded && Object.keys(given).length === 0;
      const recommendation = pickRing(report, isForRoot ? ROOT_NEEDS : usualNeeds(report, given));
      const hint = isRecorded
        ? "For this machine: ringkit bench --json > r.json, then ringkit pick --from r.json\n"
        : "";
      terminal.stdout.write(
        json
          ? `${JSON.stringify({ version: BENCH_VERSION, ...recommendation }, null, 2)}\n`
          : renderPick(recommendation, terminal.style) + hint,
      );
      terminal.exitCode = recommendation.pick === null ? EXIT.failed : EXIT.passed;
    });
}
