import { loadAdapter } from "../../harness/load/load.js";
import type { WorkloadKind } from "../../spec/bench-results.js";
import { describeThrown, InputError } from "../../spec/errors.js";
import type { RingSource } from "../../spec/stage.js";
import { WrongData } from "../drive/pattern.js";
import { type Setup, setUp, Unsuited } from "../drive/setup.js";
import type { JobOutcome, TurnSamples, RingSurvey, BenchTurn } from "./job.js";
import { echo, measureLatency } from "./latency.js";
import type { Link } from "./link.js";
import { useOtherElements } from "./mixed.js";
import { measureCalls } from "./one-thread.js";
import { produce, measureThroughput } from "./throughput.js";
import { measureWakeUps, wake } from "./wakeup.js";

/** What one worker does. In a turn with two threads, one measures and the other is its peer. */
export type Part =
  | { readonly role: "survey"; readonly source: RingSource }
  | { readonly role: "alone"; readonly turn: BenchTurn }
  | { readonly role: "measuring" | "peer"; readonly turn: BenchTurn; readonly link: Link };

/** What each of two threads does. */
const THROUGHPUT = { peer: produce, measuring: measureThroughput };
const PAIRS: Partial<Record<WorkloadKind, typeof THROUGHPUT>> = {
  latency: { peer: echo, measuring: measureLatency },
  wakeup: { peer: wake, measuring: measureWakeUps },
};

async function measureAlone(setup: Setup, { workload, timing }: BenchTurn): Promise<TurnSamples> {
  if (workload.kind === "calls" || workload.kind === "quantum") return measureCalls(setup, timing);
  const { measureAllocation, measureMemory } = await import("./footprint.js");
  return workload.kind === "allocation" ? measureAllocation(setup) : measureMemory(setup);
}

async function play(part: Part): Promise<RingSurvey | TurnSamples | void> {
  if (part.role === "survey") return (await import("./survey.js")).survey(part.source);
  const { source, survey, workload, timing } = part.turn;
  if (survey.givesPromises) throw new Unsuited("its calls give promises, which the benchmark does not time");
  const setup = setUp(await loadAdapter(source), workload, survey.bareFrames);
  const { peer, measuring } = PAIRS[workload.kind] ?? THROUGHPUT;
  if (workload.kind === "mixed") useOtherElements(setup, survey.profile.elements);
  if (part.role === "peer") return peer(setup, part.link);
  const samples = await (part.role === "alone" ? measureAlone(setup, part.turn) : measuring(setup, part.link, timing));
  const capacity = (setup.request.capacity * setup.shape.channels) / workload.channels;
  return capacity === workload.capacity ? samples : { ...samples, capacity };
}

/** Plays a part in this thread. Whatever the ring throws becomes an outcome. */
export async function playPart(part: Part): Promise<JobOutcome<RingSurvey | TurnSamples | void>> {
  try {
    return { result: await play(part) };
  } catch (error) {
    if (error instanceof Unsuited) return { unsuited: error.message };
    if (error instanceof InputError) return { failure: error.message, isWrongAdapter: true };
    if (error instanceof WrongData) return { failure: error.message };
    return { failure: `it threw ${describeThrown(error)}` };
  }
}
