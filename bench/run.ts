import {
  BENCH_VERSION,
  type BenchedRing,
  type BenchReport,
  type BenchCell,
  type Workload,
} from "../spec/bench-results.js";
import { describeWorkload } from "../spec/bench-phrases.js";
import type { Contender } from "./contender.js";
import { ringkitVersion, thisMachine } from "./machine.js";
import type { JobOutcome, TurnSamples, TurnTiming } from "./measure/job.js";
import { estimate } from "./statistics.js";
import { isTimed } from "./workloads.js";

export const USUAL_ROUNDS = 3;
const HEADLINE_FACTOR = 3;

export interface BenchPlan {
  readonly contenders: readonly Contender[];
  readonly workloads: readonly Workload[];
  readonly rounds: number;
  readonly timing: TurnTiming;
  /** The figures that get three times the rounds. */
  isHeadline?(workload: Workload, ring: BenchedRing): boolean;
  progress?(text: string): void;
  readonly signal?: AbortSignal;
}

/** What one contender has shown so far at one workload. */
interface Collected {
  readonly contender: Contender;
  readonly workload: Workload;
  readonly turns: TurnSamples[];
  reason?: string;
}

function roundsOf(plan: BenchPlan, { workload, contender }: Collected): number {
  if (!isTimed(workload)) return 1;
  return plan.isHeadline?.(workload, contender.ring) ? HEADLINE_FACTOR * plan.rounds : plan.rounds;
}

/**
 * Every round goes through all the workloads, so that a slow minute falls on all alike. Within a workload the
 * contenders go one after another, and in each round another goes first.
 */
function schedule(plan: BenchPlan, groups: readonly Collected[][]): Collected[] {
  return Array.from({ length: HEADLINE_FACTOR * plan.rounds }, (_, round) =>
    groups
      .map((group) => group.filter((tally) => round < roundsOf(plan, tally)))
      .flatMap((group) => group.map((_tally, place) => group[(place + round) % group.length])),
  ).flat();
}

function cellFrom({ contender, workload, turns, reason }: Collected): BenchCell {
  const place = { ring: contender.ring.name, workload: workload.id };
  if (reason !== undefined || turns.length === 0) return { ...place, reason: reason ?? "the run was stopped" };
  const over = (field: "values" | "p99" | "p999") => estimate(turns.flatMap((turn) => turn[field] ?? []));
  const [{ p99, capacity }] = turns;
  return {
    ...place,
    figure: over("values"),
    byRound: turns.map(({ values }) => estimate(values).median),
    ...(p99 && { p99: over("p99"), p999: over("p999") }),
    ...(capacity && { capacity }),
  };
}

/** The medians stand up to a few disturbed turns, but not to a quarter of them. */
function wasBusy(tallies: readonly Collected[]): boolean {
  const turns = tallies.filter(({ workload }) => isTimed(workload)).flatMap((tally) => tally.turns);
  return turns.filter(({ wasDisturbed }) => wasDisturbed).length > turns.length / 4;
}

function note(tally: Collected, outcome: JobOutcome<TurnSamples>, failures: Map<Contender, string>): void {
  if ("result" in outcome) tally.turns.push(outcome.result);
  else if ("unsuited" in outcome) tally.reason = outcome.unsuited;
  else failures.set(tally.contender, `${outcome.failure} (${describeWorkload(tally.workload)})`);
}

/** Measures each contender at each workload that suits it. One that fails is dropped, and gets no figure at all. */
export async function runBench(plan: BenchPlan): Promise<BenchReport> {
  const { contenders, signal } = plan;
  const groups = plan.workloads
    .map((workload) =>
      contenders
        .filter((contender) => contender.suits(workload))
        .map((contender) => ({ contender, workload, turns: [] })),
    )
    .filter((group) => group.length > 0);
  const failures = new Map<Contender, string>();
  const turns = schedule(plan, groups);
  for (const [done, tally] of turns.entries()) {
    if (signal?.aborted) break;
    if (tally.reason !== undefined || failures.has(tally.contender)) continue;
    plan.progress?.(`turn ${done + 1} of ${turns.length}: ${describeWorkload(tally.workload)}`);
    const outcome = await tally.contender.takeTurn(tally.workload, plan.timing);
    if (!signal?.aborted) note(tally, outcome, failures);
  }
  return {
    kind: "bench",
    version: BENCH_VERSION,
    ringkit: ringkitVersion(),
    machine: { ...thisMachine(), ...(wasBusy(groups.flat()) && { wasBusy: true }) },
    rounds: plan.rounds,
    ...(signal?.aborted && { interrupted: true }),
    rings: contenders.map((one) => (failures.has(one) ? { ...one.ring, failure: failures.get(one) } : one.ring)),
    workloads: groups.map(([{ workload }]) => workload),
    cells: groups
      .flat()
      .filter(({ contender }) => !failures.has(contender))
      .map(cellFrom),
  };
}
