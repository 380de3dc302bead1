// Runs every broken ring and every right one over many seeds, and writes the figures in docs/assurance.md.
// Two jobs run for each pair of cores, stress among them, so the cores are always busy with another process.
import { checkRing } from "../cli/api.js";
import { inParallel } from "../cli/in-parallel.js";
import { builtFile } from "../harness/built.js";
import { runSandboxed } from "../harness/sandbox/sandbox.js";
import { findClause } from "../spec/clauses.js";
import { type Check, type RingResult, STAGES } from "../spec/results.js";
import {
  type CampaignOptions,
  campaignCommand,
  deadlineOf,
  inSampleOrder,
  isAskedFor,
  parseCount,
} from "./campaign.js";
import { openLog } from "./log.js";
import { updatePage } from "./pages.js";
import { AMPLE_SECONDS, type SeedResult, type SteadinessOrder, type SteadinessTask } from "./steadiness/job.js";
import { type SteadinessRun, totals, withSteadiness } from "./steadiness/page.js";
import { allRings, faultOf, tasksOfFault, tasksOfRight } from "./steadiness/tasks.js";
import { timeWholeChecks } from "./steadiness/whole-check.js";

const command = campaignCommand("steadiness")
  .argument("[text...]", 'only the runs whose "path stage broken" or "path stage sound" contains one of these')
  .option("--seeds <n>", "seeds 1 to N", parseCount, 20)
  .option("--whole-check", "only time `ringkit check` to its first failure, one broken ring at a time")
  .parse();
const options = command.opts<CampaignOptions & { seeds: number; wholeCheck?: true }>();
const signal = deadlineOf(options);
const seeds = Array.from({ length: options.seeds }, (_, index) => index + 1);

const isAsked = ({ ring, stage, kind }: Pick<SteadinessRun, "ring" | "stage" | "kind">): boolean =>
  isAskedFor(`${ring} ${stage} ${kind ? "broken" : "sound"}`, command.args);
const log = openLog<SteadinessRun>("steadiness", (run) => options.resume || options.wholeCheck || !isAsked(run));

function seedsLeft({ ring, stage, variant }: SteadinessTask): number[] {
  const done = log.entries.filter((run) => run.ring === ring && run.stage === stage && run.variant === variant);
  return seeds.filter((seed) => !done.some((run) => run.seed === seed));
}

function record({ ring, stage, variant, kind }: SteadinessTask, result: SeedResult): void {
  if (signal.aborted) return;
  log.append({ ring, stage, variant, kind, ...result });
  if (result.problem) console.log(`${ring} ${stage}, seed ${result.seed}: ${result.problem}`);
}

/** A ring that ends its sandbox is judged from outside it, so each seed takes a whole check. */
async function tryCrashingFault({ ring, stage, clause }: SteadinessTask, seed: number): Promise<SeedResult> {
  const failureIn = ({ checks }: RingResult): Check | undefined =>
    checks.find((check) => check.clause === clause && check.status === "fail");
  const result = await checkRing(ring, { only: [stage], seed, seconds: AMPLE_SECONDS, signal });
  const replay = failureIn(result)?.replay;
  if (!replay) return { seed, problem: "missed" };
  const problem = failureIn(await checkRing(ring, { replay, signal })) ? undefined : "its token did not fail again";
  return { seed, seconds: result.stages[0].seconds, problem };
}

async function trySeeds(task: SteadinessTask, left: readonly number[]): Promise<void> {
  if (findClause(task.clause ?? "")?.stages.length === 0) return record(task, await tryCrashingFault(task, left[0]));
  const outcome = await runSandboxed<SteadinessOrder, SeedResult, void>(
    builtFile("scripts/steadiness/job.js"),
    // The explorer changes how V8 optimises, and so what a right ring allocates in the next run.
    { ...task, seeds: task.stage === "realtime" && !task.kind ? [left[0]] : left },
    { onNote: (result) => record(task, result), signal },
  );
  if (outcome.kind === "done") return;
  record(task, {
    seed: seedsLeft(task)[0],
    problem: `stopped: ${"message" in outcome ? outcome.message : outcome.kind}`,
  });
}

async function tryRing(ring: string): Promise<void> {
  if (signal.aborted) return;
  const fault = await faultOf(ring);
  if (!STAGES.some((stage) => isAsked({ ring, stage, kind: fault?.kind }))) return;
  const tasks = await (fault ? tasksOfFault(ring, fault) : tasksOfRight(ring));
  for (const task of tasks.filter(isAsked)) {
    while (!signal.aborted && seedsLeft(task).length > 0) await trySeeds(task, seedsLeft(task));
  }
}

async function tryAll(): Promise<void> {
  await inParallel(rings, tryRing, options.jobs).catch((error: unknown) => {
    if (!signal.aborted) throw error;
  });
  const runs = log.entries.filter((run) => rings.includes(run.ring));
  console.log(totals(runs));
  if (signal.aborted) console.log("Time ran out before every ring was tried. Go on with --resume.");
  if (options.write) updatePage("docs/assurance.md", (page) => withSteadiness(page, runs));
  process.exitCode = runs.some((run) => run.problem) ? 1 : 0;
}

const rings = inSampleOrder(allRings(), (ring) => ring, options.sample);
if (options.wholeCheck)
  console.log(
    await timeWholeChecks(
      rings.filter((ring) => isAskedFor(ring, command.args)),
      signal,
    ),
  );
else await tryAll();
