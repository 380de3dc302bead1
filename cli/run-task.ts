import { builtFile } from "../harness/built.js";
import { runSandboxed } from "../harness/sandbox/sandbox.js";
import type { Check } from "../spec/results.js";
import type { Finding } from "../spec/stage.js";
import { owedClauses } from "./owed-clauses.js";
import type { StageOrder } from "./jobs/stage.js";
import { judge } from "./judge.js";
import { explainStop, type JobStop } from "./stopped-job.js";
import type { StageTask } from "./plan.js";
import { STAGE_PLANS } from "./stages.js";

export interface TaskResult {
  readonly task: StageTask;
  readonly checks: readonly Check[];
  readonly summary: string;
  readonly seconds: number;
  /** What kept the stage from running, where the ring is not to blame. */
  readonly error?: string;
}

/** Adds an `incomplete` for each clause that the stage owed and did not report, so that silence is never a pass. */
function completed(task: StageTask, findings: readonly Finding[], reason: string): Finding[] {
  const { replay } = task.options;
  const reported = findings.map((finding) => finding.clause);
  const owedByReplay = findings.length > 0 ? [] : [replay?.clause as Finding["clause"]];
  const missing = (replay ? owedByReplay : owedClauses(task.stage, task.setup)).filter((id) => !reported.includes(id));
  const message = `Not checked to the end: ${reason.replace(/\.?$/, ".")}`;
  return [...findings, ...missing.map((clause): Finding => ({ clause, status: "incomplete", message }))];
}

function resultOf(task: StageTask, findings: readonly Finding[], end: string | JobStop, seconds: number): TaskResult {
  const stop = typeof end === "string" ? { reason: "the stage did not reach it" } : end;
  const { finding, reason, error }: JobStop = stop;
  const all = finding
    ? [...findings.filter(({ clause, status }) => clause !== finding.clause || status === "fail"), finding]
    : findings;
  const checks = completed(task, all, reason).map((each) => judge(task, each));
  return { task, checks, summary: typeof end === "string" ? end : `stopped: ${reason}`, seconds, error };
}

/** Runs one stage in the sandbox. Whatever the ring does, each clause that the stage owes gets a check. */
export async function runTask(
  task: StageTask,
  onProgress: (text: string) => void,
  signal?: AbortSignal,
): Promise<TaskResult> {
  const { ring, setup, stage, options } = task;
  if (ring.stop) return resultOf(task, [], ring.stop, 0);
  const runtime = ["Bun", "Deno"].find((name) => name in globalThis);
  if (runtime && !STAGE_PLANS[stage].anyRuntime) {
    const error = `On ${runtime}, only the stress stage runs. Run the others with Node.`;
    return resultOf(task, [], { reason: `this stage does not run on ${runtime}`, error }, 0);
  }
  const started = performance.now();
  const source = { ...ring.source, variant: setup?.variant };
  const findings: Finding[] = [];
  let lastProgress = "";
  const outcome = await runSandboxed<StageOrder, Finding, string>(
    builtFile("cli/jobs/stage.js"),
    { module: STAGE_PLANS[stage].module, source, options },
    { signal, onNote: (finding) => findings.push(finding), onProgress: (text) => onProgress((lastProgress = text)) },
  );
  const seconds = (performance.now() - started) / 1000;
  if (outcome.kind === "done") return resultOf(task, findings, outcome.result, seconds);
  const howFar = lastProgress && ` (${lastProgress})`;
  const stop = explainStop(outcome, source, `the ${stage} stage ran${howFar}`);
  return resultOf(task, findings, outcome.kind === "interrupted" ? { reason: stop.reason + howFar } : stop, seconds);
}
