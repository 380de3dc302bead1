import { Deadline } from "../../core/deadline.js";
import { readRecord } from "../../core/replay/fields.js";
import { RECORD_SHAPES } from "../../core/replay/records.js";
import { type ClauseId, clausesFor } from "../../spec/clauses.js";
import { counted } from "../../spec/phrases.js";
import type { Json } from "../../spec/results.js";
import { type Finding, inShard, type Stage, type StageContext } from "../../spec/stage.js";
import type { ScenarioGroup } from "../interleave/scenarios/plan.js";
import { checkAllocation } from "./allocation.js";
import { freezePeers } from "./freezing.js";
import { frozenScenarios } from "./frozen-scenarios.js";
import { WORKLOADS, type AllocationWorkload, workloadsFor } from "./workloads.js";

const ALLOCATION = "realtime.no-allocation";
const NOT_IN_SHARD = { status: "skipped", message: "None of this falls to this shard." } as const;

/** What one run of the stage has to do. */
interface Work {
  readonly workloads: readonly AllocationWorkload[];
  readonly groups: readonly ScenarioGroup[];
}

/** One half of the stage: its findings, and a few words on what it did. */
interface Part {
  readonly findings: readonly Finding[];
  readonly summary: string;
}

function workOf({ ring, effort, shard }: StageContext): Work {
  const groups = ring.threads === "none" ? [] : frozenScenarios(ring, effort);
  return {
    workloads: workloadsFor(ring).filter((_, index) => inShard(shard, index)),
    groups: groups.filter((_, index) => inShard(shard, index)),
  };
}

function replayedWork(payload: Json, { ring }: StageContext): Work {
  const run = readRecord(RECORD_SHAPES.realtime, payload, ring);
  if (!("workload" in run)) return { workloads: [], groups: [[run]] };
  return { workloads: WORKLOADS.filter(({ id }) => id === run.workload), groups: [] };
}

function allocationPart(context: StageContext, workloads: readonly AllocationWorkload[], deadline: Deadline): Part {
  if (workloads.length === 0) return { findings: [{ clause: ALLOCATION, ...NOT_IN_SHARD }], summary: "" };
  let calls = 0;
  const unfinished = (why: string): Finding => ({
    clause: ALLOCATION,
    status: "incomplete",
    message: `Stopped after ${counted(calls, "call")} with no garbage, since ${why}.`,
  });
  for (const workload of workloads) {
    const result = checkAllocation(context, workload, deadline);
    if (result.kind === "stopped") return { findings: [unfinished(result.why)], summary: "allocation not measured" };
    if (result.kind === "failed") {
      const { finding } = result;
      if (finding.clause === ALLOCATION) return { findings: [finding], summary: "it allocates" };
      return { findings: [finding, unfinished("the ring threw")], summary: "it threw" };
    }
    calls += result.calls;
  }
  const message = `No garbage once warm, in ${counted(calls, "call")}: ${workloads.map(({ text }) => text).join("; ")}.`;
  return {
    findings: [{ clause: ALLOCATION, status: "pass", message, figures: { calls } }],
    summary: `no garbage in ${counted(calls, "call")}`,
  };
}

async function freezingPart(
  context: StageContext,
  groups: readonly ScenarioGroup[],
  deadline: Deadline,
): Promise<Part> {
  const clauses = clausesFor("realtime", context.ring).flatMap(({ id }): ClauseId[] => (id === ALLOCATION ? [] : [id]));
  if (groups.length === 0) return { findings: clauses.map((clause) => ({ clause, ...NOT_IN_SHARD })), summary: "" };
  const { failures, stoppedBecause, ...figures } = await freezePeers(context, groups, deadline);
  const summary = `${counted(figures.calls, "call")} with the peer frozen`;
  const done = `${summary} at every point of ${counted(figures.scenarios, "scenario")}`;
  const rest = stoppedBecause
    ? ({ status: "incomplete", message: `Stopped after ${done}, since ${stoppedBecause}.` } as const)
    : ({
        status: "pass",
        message: `${done}; none took more than ${counted(figures.mostOperations, "atomic operation")}.`,
      } as const);
  const others = clauses.filter((clause) => !failures.some((failure) => failure.clause === clause));
  return { findings: [...failures, ...others.map((clause) => ({ clause, ...rest, figures }))], summary };
}

/** Checks what `realtime: true` promises: no garbage, no lock, and no call that depends on another thread to end. */
export const stage: Stage = async (context) => {
  const { replay, seconds } = context;
  const { workloads, groups } = replay ? replayedWork(replay.run, context) : workOf(context);
  const deadline = new Deadline(context);
  const reported = new Set<string>();
  let isClean = true;
  const report = ({ findings, summary }: Part): string => {
    for (const finding of findings) {
      const isWanted = !replay || finding.clause === replay.clause || finding.status === "fail";
      if (isWanted && !reported.has(finding.clause)) context.report(finding);
      reported.add(finding.clause);
      isClean &&= finding.status === "pass" || finding.status === "skipped";
    }
    return summary;
  };
  // Allocation comes first: the explorer replaces built-ins, after which the engine optimises differently.
  const share = groups.length > 0 ? 0.8 : 1;
  const summaries = [
    report(allocationPart(context, workloads, new Deadline({ ...context, seconds: share * seconds }))),
    report(await freezingPart(context, groups, deadline)),
  ];
  if (replay && !reported.has(replay.clause) && isClean) {
    context.report({
      clause: replay.clause as ClauseId,
      status: "pass",
      message: "The same calls went well this time.",
    });
  }
  return summaries.filter(Boolean).join(", ") || "nothing in this shard";
};
