// Checks each reference ring under --strict, first on an idle machine and then beside spinning processes, and compares.
import { type ChildProcess, execFile, spawn } from "node:child_process";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual } from "node:util";
import { inParallel } from "../cli/in-parallel.js";
import { referenceRingNames } from "../cli/rings.js";
import { builtFile } from "../harness/built.js";
import { counted } from "../spec/phrases.js";
import type { CheckReport, RingResult, StageName } from "../spec/results.js";
import { Command } from "commander";
import { isAskedFor, parseCount } from "./campaign.js";
import { openLog } from "./log.js";

interface LoadTrial {
  readonly ring: string;
  readonly seed: number;
  readonly isLoaded: boolean;
}

interface LoadRun extends LoadTrial {
  readonly isVerified: boolean;
  readonly seconds: number;
  /** All that load must not change, a line for each check and stage. */
  readonly outcome: readonly string[];
}

/** The other stages run real threads or the optimiser, so only their statuses repeat. */
const SAME_FIGURES: readonly StageName[] = ["properties", "overflow", "interleave"];
/** It ends with this script, however that ends. */
const SPINNER = "for (const parent = process.ppid; process.ppid === parent; ) for (let turn = 0; turn < 1e8; turn++);";

const command = new Command("npm run under-load --")
  .argument("[text...]", "only the rings whose name contains one of these")
  .option("--seeds <n>", "seeds 1 to N", parseCount, 3)
  .option("--spinners <n>", "how many processes spin", parseCount, 12)
  .option("--jobs <n>", "how many checks run at once beside them", parseCount, 3)
  .option("--resume", "keep the results that are in .measurements/, and do the rest")
  .parse();
const options = command.opts<{ seeds: number; spinners: number; jobs: number; resume?: true }>();
const log = openLog<LoadRun>("under-load", () => options.resume === true);

function outcomeOf({ stages, checks }: RingResult): string[] {
  const exact = (stage: StageName, ...parts: unknown[]): string =>
    SAME_FIGURES.includes(stage) ? JSON.stringify(parts) : "";
  return [
    ...stages.map(({ stage, status, summary }) => `${stage} ${status} ${exact(stage, summary)}`),
    ...checks.map(
      ({ stage, variant = "", clause, status, message, figures }) =>
        `${stage} ${variant} ${clause} ${status} ${exact(stage, message, figures)}`,
    ),
  ];
}

const runOf = ({ ring, seed, isLoaded }: LoadTrial): LoadRun | undefined =>
  log.entries.find((run) => run.ring === ring && run.seed === seed && run.isLoaded === isLoaded);

async function check(trial: LoadTrial): Promise<void> {
  const args = [
    fileURLToPath(builtFile("cli/main.js")),
    "check",
    trial.ring,
    "--strict",
    "--json",
    `--seed=${trial.seed}`,
  ];
  const started = performance.now();
  const [hasPassed, json] = await new Promise<[boolean, string]>((resolve) => {
    execFile(process.execPath, args, { maxBuffer: 2 ** 26 }, (error, stdout) => resolve([!error, stdout]));
  });
  const seconds = (performance.now() - started) / 1000;
  const [result] = (JSON.parse(json) as CheckReport).rings;
  const isVerified = hasPassed && result.verified;
  log.append({ ...trial, isVerified, seconds, outcome: outcomeOf(result) });
  const how = `${trial.ring}, seed ${trial.seed}, ${trial.isLoaded ? "loaded" : "idle"}`;
  console.log(`${how}: ${isVerified ? "verified" : `NOT VERIFIED (${result.verdict})`} in ${seconds.toFixed(1)} s`);
}

function trials(isLoaded: boolean): LoadTrial[] {
  const rings = referenceRingNames().filter((ring) => isAskedFor(ring, command.args));
  return Array.from({ length: options.seeds }, (_, index) =>
    rings.map((ring) => ({ ring, seed: index + 1, isLoaded })),
  ).flat();
}

const left = (isLoaded: boolean): LoadTrial[] => trials(isLoaded).filter((trial) => !runOf(trial));

await inParallel(left(false), check, 1);
const spinners: ChildProcess[] = Array.from({ length: options.spinners }, () =>
  spawn(process.execPath, ["-e", SPINNER], { stdio: "ignore" }),
);
try {
  await inParallel(left(true), check, options.jobs);
} finally {
  for (const spinner of spinners) spinner.kill();
}

const pairs = trials(false).map((trial) => [runOf(trial), runOf({ ...trial, isLoaded: true })] as [LoadRun, LoadRun]);
const unlike = pairs.filter(([idle, loaded]) => !isDeepStrictEqual(idle.outcome, loaded.outcome));
for (const [idle, loaded] of unlike) {
  const at = idle.outcome.findIndex((line, index) => line !== loaded.outcome[index]);
  console.log(
    `${idle.ring}, seed ${idle.seed}, differs:\n  idle    ${idle.outcome[at]}\n  loaded  ${loaded.outcome[at]}`,
  );
}
const [idle, loaded] = [0, 1].map((which) => pairs.filter((pair) => pair[which].isVerified).length);
console.log(
  `Of ${counted(pairs.length, "check")}, ${idle} were verified idle, and ${loaded} beside ${counted(options.spinners, "spinning process", "spinning processes")}. ` +
    `${pairs.length - unlike.length} had the same statuses and figures both times.`,
);
process.exitCode = unlike.length === 0 && idle === pairs.length ? 0 : 1;
