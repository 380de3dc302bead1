import { type Announcement, withAnnouncements } from "../harness/announcements.js";
import { builtFile } from "../harness/built.js";
import type { SandboxOutcome } from "../harness/sandbox/job.js";
import { runSandboxed, type SandboxOptions } from "../harness/sandbox/sandbox.js";
import type { Check } from "../spec/results.js";
import type { Finding, RingSource } from "../spec/stage.js";
import type { StageOrder } from "./jobs/stage.js";
import { judge } from "./judge.js";
import { owedClauses } from "./owed-clauses.js";
import type { StageTask } from "./plan.js";
import { STAGE_PLANS } from "./stages.js";
import { explainStop, type JobStop } from "./stopped-job.js";

export interface TaskResult {
  readonly task: StageTask;
  readonly checks: readonly Check[];
  readonly summary: string;
  readonly seconds: number;
  /** What kept the stage from running, where the ring is not to blame. */
  readonly error?: string;
}

export interface TaskListener {
  onProgress(text: string): void;
  /** Gets each check as soon as it is made. */
  onCheck(check: Check): void;
  readonly signal?: AbortSignal;
}

/** How often, and for how long, a run is played to see whether it is the one that stops the sandbox. */
const CRASH_SEARCH = { repeats: 1000, seconds: 10 };

function sourceOf({ ring, setup, stage }: StageTask): RingSource {
  return { ...ring.source, variant: setup?.variant, stage };
}

function runStageJob(
  task: StageTask,
  sandbox: SandboxOptions<Finding>,
): Promise<[SandboxOutcome<string>, Announcement | undefined]> {
  const order = { module: STAGE_PLANS[task.stage].module, source: sourceOf(task), options: task.options };
  return withAnnouncements((announcements) =>
    runSandboxed<StageOrder, Finding, string>(builtFile("cli/jobs/stage.js"), { ...order, announcements }, sandbox),
  );
}

/** The check for a ring that stopped its sandbox. The last run is its token only if that run does so again alone. */
async function judgeCrash(task: StageTask, crash: Finding, last?: Announcement, signal?: AbortSignal): Promise<Check> {
  if (task.options.replay || !last) return judge(task, { ...crash, trace: last?.trace });
  const replay = { clause: crash.clause, run: last.run };
  const replaying = { ...task, options: { ...task.options, ...CRASH_SEARCH, replay } };
  const [outcome, again] = await runStageJob(replaying, { signal });
  const recurred = outcome.kind === "done" ? undefined : explainStop(outcome, sourceOf(task), "").finding;
  if (recurred?.clause !== crash.clause) {
    const note = "The last run was not seen to do this alone, so the token repeats the whole stage.";
    return judge(task, { ...crash, message: `${crash.message} ${note}` });
  }
  const { run, trace, repeat = 1 } = again ?? last;
  if (repeat === 1) return judge(task, { ...crash, replay: run, trace });
  // What builds up does not always reach its limit in the same playing.
  const repeated = { ...task, options: { ...task.options, repeats: 2 * repeat } };
  const message = `${crash.message} One run did so again when it was played ${repeat} times.`;
  return judge(repeated, { ...crash, message, replay: last.run, trace });
}

/** An `incomplete` for each clause that the stage owed and did not report, so that silence is never a pass. */
function missingChecks(task: StageTask, checks: readonly Check[], reason: string): Check[] {
  const { replay } = task.options;
  const owedByReplay = checks.length > 0 ? [] : [replay?.clause as Finding["clause"]];
  const message = `Not checked to the end: ${reason.replace(/\.?$/, ".")}`;
  return (replay ? owedByReplay : owedClauses(task.stage, task.setup))
    .filter((clause) => !checks.some((check) => check.clause === clause))
    .map((clause) => judge(task, { clause, status: "incomplete", message }));
}

function stopped(task: StageTask, made: readonly Check[], stop: JobStop, crash?: Check): Omit<TaskResult, "seconds"> {
  const stillHolds = ({ clause, replay }: Check): boolean => clause !== crash?.clause || replay !== undefined;
  const checks = crash ? [...made.filter(stillHolds), crash] : made;
  return {
    task,
    checks: [...checks, ...missingChecks(task, checks, stop.reason)],
    summary: `stopped: ${stop.reason.split("\n")[0]}`,
    error: stop.error,
  };
}

function whyNotHere({ stage }: StageTask): JobStop | undefined {
  const runtime = ["Bun", "Deno"].find((name) => name in globalThis);
  if (!runtime || STAGE_PLANS[stage].anyRuntime) return undefined;
  const error = `On ${runtime}, only the stress stage runs. Run the others with Node.`;
  return { reason: `this stage does not run on ${runtime}`, error };
}

/** Runs one stage in the sandbox. Whatever the ring does, each clause that the stage owes gets a check. */
export async function runTask(task: StageTask, { onProgress, onCheck, signal }: TaskListener): Promise<TaskResult> {
  const obstacle = task.ring.stop ?? whyNotHere(task);
  if (obstacle)
    return { ...stopped(task, [], obstacle, obstacle.finding && judge(task, obstacle.finding)), seconds: 0 };
  const started = performance.now();
  const checks: Check[] = [];
  let [howFar, error]: [string, string?] = [""];
  const [outcome, last] = await runStageJob(task, {
    signal,
    onProgress(text) {
      howFar = ` (${text})`;
      onProgress(text);
    },
    onNote(finding) {
      const check = judge(task, finding);
      checks.push(check);
      onCheck(check);
      if (finding.couldNotRun && task.isNamed)
        error ??= `${task.ring.name}: the ${task.stage} stage could not run. ${finding.message}`;
    },
  });
  const seconds = (performance.now() - started) / 1000;
  if (outcome.kind === "done") {
    const all = [...checks, ...missingChecks(task, checks, "the stage did not reach it")];
    return { task, checks: all, summary: outcome.result, seconds, error };
  }
  const stop = explainStop(outcome, sourceOf(task), `the ${task.stage} stage ran${howFar}`);
  const crash = stop.finding && (await judgeCrash(task, stop.finding, last, signal));
  if (crash) onCheck(crash);
  const reason = outcome.kind === "interrupted" ? stop.reason + howFar : stop.reason;
  return { ...stopped(task, checks, { ...stop, reason }, crash), seconds };
}
