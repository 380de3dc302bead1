import { resolve } from "node:path";
import type { StageOrder } from "../cli/jobs/stage.js";
import { STAGE_PLANS } from "../cli/stages.js";
import { explainStop } from "../cli/stopped-job.js";
import { builtFile } from "../harness/built.js";
import { bundleRing } from "../harness/load/bundle.js";
import { loadSubject } from "../harness/load/load.js";
import { Locator } from "../harness/load/locate.js";
import { runSandboxed, type SandboxOptions } from "../harness/sandbox/sandbox.js";
import type { StageName } from "../spec/results.js";
import type { Finding, Stage, StageOptions } from "../spec/stage.js";

export { adaptersIn, faultOf } from "../scripts/fault-files.js";

export interface StageRun {
  readonly findings: Finding[];
  readonly failures: Finding[];
  readonly summary: string;
}

type RunOptions = Partial<StageOptions> & { variant?: string; loadedFor?: StageName };

/** As on the command line, seconds are wall time where they are given. */
function withDefaults(options: Partial<StageOptions>): StageOptions {
  const isTimed = options.seconds !== undefined;
  return { seed: 1, seconds: 60, isTimed, effort: "quick", shard: { index: 1, count: 1 }, ...options };
}

function runOf(findings: Finding[], summary: string): StageRun {
  return { findings, failures: findings.filter((finding) => finding.status === "fail"), summary };
}

/** A stage as its source has it, and not as it was built. */
export async function stageNamed(name: StageName): Promise<Stage> {
  return (await import(/* @vite-ignore */ resolve(STAGE_PLANS[name].module.replace(/js$/, "ts")))).stage;
}

/** Runs a stage on an adapter file in this thread, with no sandbox, so that coverage sees it. */
export async function runStage(
  stage: Stage,
  path: string,
  { variant, loadedFor, ...options }: RunOptions = {},
): Promise<StageRun> {
  const source = { ...(await bundleRing(path)), variant, stage: loadedFor };
  const locator = new Locator(source);
  const findings: Finding[] = [];
  const summary = await stage({
    ...withDefaults(options),
    source,
    ring: await loadSubject(source),
    // Through JSON, as a replay token would carry it.
    report: (finding) => findings.push(JSON.parse(JSON.stringify(finding))),
    progress: () => {},
    announce: () => {},
    locate: (error) => locator.locate(error),
  });
  return runOf(findings, summary);
}

/** The same in the sandbox, for what depends on the optimiser, which coverage turns off. */
export async function runStageApart(
  name: StageName,
  path: string,
  { variant, limits, ...options }: RunOptions & Pick<SandboxOptions<Finding>, "limits"> = {},
): Promise<StageRun> {
  const source = { ...(await bundleRing(path)), variant, stage: name };
  const findings: Finding[] = [];
  const outcome = await runSandboxed<StageOrder, Finding, string>(
    builtFile("cli/jobs/stage.js"),
    { module: STAGE_PLANS[name].module, source, options: withDefaults(options) },
    { onNote: (finding) => findings.push(finding), limits },
  );
  if (outcome.kind === "done") return runOf(findings, outcome.result);
  const { finding, reason } = explainStop(outcome, source, `the ${name} stage ran`);
  if (!finding) throw new Error(`The ${name} stage did not end: ${JSON.stringify(outcome)}`);
  return runOf([...findings, finding], reason);
}
