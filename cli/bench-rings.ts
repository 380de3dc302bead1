import { resolve } from "node:path";
import { type Contender, loadContender, rivalsOf, withDistinctNames } from "../bench/contender.js";
import { Host } from "../bench/host.js";
import { USUAL_TIMING } from "../bench/measure/job.js";
import { type BenchPlan, runBench, USUAL_ROUNDS } from "../bench/run.js";
import { withNativeLoops } from "../bench/native/contender.js";
import { type Narrowing, workloadsFor } from "../bench/workloads.js";
import { bundleRing } from "../harness/load/bundle.js";
import type { BenchedRing, BenchReport, Origin, Workload } from "../spec/bench-results.js";
import { InputError } from "../spec/errors.js";
import type { RingResult } from "../spec/results.js";
import { checkRings } from "./check-rings.js";
import { type Progress, SILENT } from "./progress.js";
import { referenceRingNames, resolveRing } from "./rings.js";

/** How to measure. Each option but the last three is the flag of the same name. */
export interface BenchOptions extends Narrowing {
  readonly rounds?: number;
  readonly sampleMs?: number;
  readonly baseline?: string;
  /** Leave out the reference rings that the user's compete with. */
  readonly alone?: boolean;
  /** By default, only the rings that have no recorded check are checked. */
  readonly check?: boolean;
  readonly signal?: AbortSignal;
  readonly isHeadline?: BenchPlan["isHeadline"];
  /** More to measure beside the rings. */
  comparisons?(host: Host): Promise<Contender[]>;
}

/** A contender, with the `<ring>` argument that it came from. */
type Named = Contender & { readonly argument: string };

async function enlistAll(host: Host, rings: readonly string[], origin?: Origin): Promise<Named[]> {
  const contenders: Named[] = [];
  for (const argument of rings) {
    const isReference = referenceRingNames().includes(argument);
    const entrant = {
      source: await bundleRing(resolveRing(argument)),
      origin: isReference ? "reference" : (origin ?? "user"),
      shownAs: !isReference ? argument : argument === "worklet" ? "ringkit/audio" : `ringkit/impls/${argument}`,
    };
    const contender = await loadContender(host, entrant);
    contenders.push({ ...(await withNativeLoops(contender, entrant.source)), argument });
  }
  return contenders;
}

/** The reference rings that the user's own compete with, less those that are there already. */
async function enlistRivals(host: Host, present: readonly Named[]): Promise<Named[]> {
  const profiles = present.flatMap(({ ring }) => (ring.origin === "user" && ring.profile) || []);
  if (profiles.length === 0) return [];
  const references = await enlistAll(host, referenceRingNames());
  const rivals = profiles.flatMap((profile) => rivalsOf(profile, references));
  return references.filter((one) => rivals.includes(one) && !present.some(({ argument }) => argument === one.argument));
}

/** Only work that one of the named rings can do, with the most of it at the element types of the user's own. */
function workloadsOf(named: readonly Contender[], narrowing: Narrowing): Workload[] {
  const declared = named.map(({ ring }) => (ring.origin === "user" && ring.profile?.elements[0]) || "float32");
  const elements = new Set(declared.map((element) => (element === "any" ? "float32" : element)));
  const workloads = workloadsFor([...elements], narrowing).filter((work) => named.some((one) => one.suits(work)));
  if (workloads.length > 0 || named.some(({ ring }) => ring.failure !== undefined)) return workloads;
  const names = named.map(({ ring }) => ring.name).join(", ");
  throw new InputError(`None of the work that the flags leave suits ${names}. Give fewer flags.`);
}

/** Ctrl-C, even while the rings are still being loaded, must not cost the figures. */
async function checkUnlessStopped(
  rings: string[],
  progress: Progress,
  signal?: AbortSignal,
): Promise<readonly RingResult[]> {
  try {
    return (await checkRings(rings, { signal }, progress)).rings;
  } catch (error) {
    if (signal?.aborted) return [];
    throw error;
  }
}

/** Joins each ring with its verification: from the recording for our own rings of this version, or else by a check. */
async function withChecks(
  report: BenchReport,
  contenders: readonly Named[],
  { check, signal }: BenchOptions,
  progress: Progress,
): Promise<BenchReport> {
  const { RECORDED } = await import("../bench/recorded/results.js");
  const recorded = ({ name, origin }: BenchedRing): BenchedRing["check"] =>
    check !== true && origin === "reference" && RECORDED.ringkit === report.ringkit
      ? RECORDED.rings.find((ring) => ring.origin === "reference" && ring.name === name)?.check
      : undefined;
  const isDue = (ring: BenchedRing): boolean =>
    check !== false && ring.origin !== "comparison" && ring.profile !== undefined && !recorded(ring);
  const due = contenders.filter(({ ring }) => isDue(ring)).map(({ argument }) => argument);
  const checked = await checkUnlessStopped(due, progress, signal);
  const rings = report.rings.map((ring, index): BenchedRing => {
    if (recorded(ring)) return { ...ring, check: recorded(ring), checkIsRecorded: true };
    const result = checked.find(({ source }) => source === contenders[index]?.argument);
    return result ? { ...ring, check: { ...result, name: ring.name } } : ring;
  });
  return { ...report, ...(signal?.aborted && { interrupted: true }), rings };
}

function distinct(rings: readonly string[]): string[] {
  return [...new Map(rings.map((ring) => [resolve(resolveRing(ring)), ring])).values()];
}

/** Measures rings, by name or by the path of an adapter, and checks them. With none, all the reference rings. */
export async function benchRings(
  names: readonly string[],
  options: BenchOptions = {},
  progress: Progress = SILENT,
): Promise<BenchReport> {
  const { baseline, signal, isHeadline, rounds = USUAL_ROUNDS, sampleMs = USUAL_TIMING.sampleMs } = options;
  const rings = distinct(names.length > 0 ? names : referenceRingNames());
  const isBaseline = (ring: string): boolean => baseline !== undefined && resolveRing(ring) === resolveRing(baseline);
  const host = new Host(signal);
  const line = progress.begin("bench");
  try {
    const named = await enlistAll(host, rings);
    const beside =
      baseline === undefined || rings.some(isBaseline) ? [] : await enlistAll(host, [baseline], "comparison");
    const rivals = options.alone ? [] : await enlistRivals(host, [...named, ...beside]);
    const adapters = [...named, ...rivals, ...beside];
    const contenders = withDistinctNames([...adapters, ...((await options.comparisons?.(host)) ?? [])]);
    const timing = { ...USUAL_TIMING, sampleMs };
    const workloads = workloadsOf(named, options);
    const report = await runBench({ contenders, workloads, rounds, timing, isHeadline, signal, progress: line.update });
    line.end(report.interrupted ? "interrupted" : "done");
    const baselineName = report.rings[adapters.findIndex(({ argument }) => isBaseline(argument))]?.name;
    host.close();
    return await withChecks({ ...report, baseline: baselineName }, adapters, options, progress);
  } catch (error) {
    line.end("stopped");
    throw error;
  } finally {
    host.close();
  }
}
