import { ringkitVersion } from "../bench/machine.js";
import type { RingName } from "../report/check.js";
import { ALL_CALLS } from "../spec/calls.js";
import { InputError } from "../spec/errors.js";
import { requireJudge } from "../spec/judged.js";
import {
  type Check,
  type CheckReport,
  REPORT_VERSION,
  type RingResult,
  STAGES,
  type StageName,
  type StageSummary,
  worstStatus,
} from "../spec/results.js";
import { inapplicableChecks, stageApplies } from "./owed-clauses.js";
import { fingerprintOf } from "./fingerprint.js";
import { inParallel } from "./in-parallel.js";
import { type InspectedRing, inspectRing } from "./inspect.js";
import { withVerdict } from "./judge.js";
import { planRing, setupsAsked, type StageTask, uncheckedFunctionsOf } from "./plan.js";
import { type Progress, SILENT } from "./progress.js";
import { runTask, type TaskResult } from "./run-task.js";
import { type CheckOptions, type CheckSettings, settle } from "./settings.js";
import { STAGE_PLANS } from "./stages.js";

/** Hears of what is known before the report is. */
export interface CheckListener {
  onRing?(ring: InspectedRing): void;
  onFailure?(ring: RingName, check: Check): void;
}

function summarise(stage: StageName, results: readonly TaskResult[], checks: readonly Check[]): StageSummary {
  const lines = results.map(({ task, summary }) =>
    task.setup?.variant ? `${task.setup.variant}: ${summary}` : summary,
  );
  const seconds = results.reduce((sum, result) => sum + result.seconds, 0);
  return {
    stage,
    status: worstStatus(checks.map((check) => check.status)),
    seconds: Math.round(seconds * 100) / 100,
    summary: lines.join("; ") || (checks[0]?.message.replace(/^It (.*)\.$/, "$1") ?? ""),
  };
}

function assemble(
  ring: InspectedRing,
  results: readonly TaskResult[],
  settings: CheckSettings,
  fingerprint?: string,
): RingResult {
  const setups = setupsAsked(ring, settings);
  const byStage = settings.stages.map((stage) => {
    const own = results.filter(({ task }) => task.ring === ring && task.stage === stage);
    const checks = [
      ...own.flatMap((result) => result.checks),
      ...(settings.replay ? [] : inapplicableChecks(stage, setups)),
    ];
    return { checks, summary: summarise(stage, own, checks) };
  });
  const notRun = STAGES.filter(
    (stage) =>
      !settings.stages.includes(stage) &&
      !STAGE_PLANS[stage].onRequest &&
      ring.setups.some((setup) => stageApplies(stage, setup)),
  );
  const unknown = uncheckedFunctionsOf(ring, settings);
  return withVerdict(
    {
      name: ring.name,
      source: ring.argument,
      fingerprint,
      notRun,
      variantsNotRun: setups.length < ring.setups.length ? ring.variants : undefined,
      notChecked: unknown.length > 0 ? unknown : undefined,
      adapter: ring.adapter,
      stages: byStage.map(({ summary }) => summary),
      checks: byStage.flatMap(({ checks }) => checks),
    },
    !settings.replay && settings.shard.count === 1,
  );
}

async function runTasks(
  tasks: readonly StageTask[],
  progress: Progress,
  listener: CheckListener,
  signal?: AbortSignal,
): Promise<TaskResult[]> {
  const run = async (task: StageTask): Promise<TaskResult> => {
    const { ring, setup, stage } = task;
    const line = (signal?.aborted ? SILENT : progress).begin(
      `${ring.name}${setup?.variant ? ` (${setup.variant})` : ""} ${stage}`,
    );
    const onCheck = (check: Check): void => {
      if (check.status === "fail") listener.onFailure?.({ name: ring.name, source: ring.argument }, check);
    };
    const result = await runTask(task, { onProgress: line.update, onCheck, signal });
    line.end(worstStatus(result.checks.map((check) => check.status)));
    return result;
  };
  const needsAllCores = (task: StageTask): boolean => STAGE_PLANS[task.stage].alone === true;
  const shared = await inParallel(
    tasks.filter((task) => !needsAllCores(task)),
    run,
  );
  return [...shared, ...(await inParallel(tasks.filter(needsAllCores), run, 1))];
}

/** Runs the stages on each ring: a reference ring's name, or the path of an adapter. Every adapter is loaded first. */
export async function checkRings(
  names: readonly string[],
  options: CheckOptions = {},
  progress: Progress = SILENT,
  listener: CheckListener = {},
): Promise<CheckReport> {
  ALL_CALLS.forEach(requireJudge);
  const settings = settle(options);
  if (settings.replay && names.length !== 1) throw new InputError(`--replay takes one ring, got ${names.length}.`);
  const rings = await inParallel([...new Set(names)], async (name) => {
    const ring = await inspectRing(name, options.signal);
    listener.onRing?.(ring);
    return ring;
  });
  // Taken now, since a file may be edited while a long campaign runs.
  const fingerprints = options.shard ? rings.map(fingerprintOf) : [];
  const results = await runTasks(
    rings.flatMap((ring) => planRing(ring, settings)),
    progress,
    listener,
    options.signal,
  );
  const errors = [...new Set(results.flatMap((result) => result.error ?? []))];
  return {
    version: REPORT_VERSION,
    seed: settings.seed,
    effort: settings.effort,
    shard: options.shard,
    ...(options.shard && { ringkit: ringkitVersion(), seconds: settings.seconds, workers: settings.workers }),
    interrupted: options.signal?.aborted || undefined,
    errors: errors.length > 0 ? errors : undefined,
    rings: rings.map((ring, index) => assemble(ring, results, settings, fingerprints[index])),
  };
}
