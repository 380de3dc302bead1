import type { Threads } from "./adapter.js";
import type { ElementType, NumericElement } from "./elements.js";
import type { LayoutName } from "./layouts.js";
import type { RingResult } from "./results.js";

export const WORKLOAD_KINDS = [
  "throughput",
  "mixed",
  "audio",
  "latency",
  "wakeup",
  "quantum",
  "calls",
  "allocation",
  "memory",
] as const;

/**
 * - `throughput`: frames a second from one thread to another; `mixed` is the same after both threads have used rings
 *   of other element types.
 * - `audio`: frames a second of planar audio from one thread to another, which reads 128 at a time.
 * - `latency`: nanoseconds for one element to reach another thread and come back.
 * - `wakeup`: nanoseconds from a write until a consumer that was asleep has read it.
 * - `quantum`: nanoseconds to write and read a block of planar audio in one thread, conversions included.
 * - `calls`: nanoseconds to write and read a chunk in one thread; `push` and `pop` at a chunk of 1.
 * - `allocation`: bytes of garbage a call.
 * - `memory`: bytes that a ring and its two sides keep, beyond the elements.
 */
export type WorkloadKind = (typeof WORKLOAD_KINDS)[number];

/** One piece of work that every contender is given. */
export interface Workload {
  /** Such as `throughput/float32/stream/1/8192/128`: the other fields, in their order. */
  readonly id: string;
  readonly kind: WorkloadKind;
  readonly element: NumericElement;
  readonly layout: LayoutName;
  readonly channels: number;
  readonly capacity: number;
  /** Frames a call, or bytes a message. Both words mean random sizes: a `pool` has 1,000 arrays on each side. */
  readonly chunk: number | "random" | "pool";
}

/** A median, with its 95% interval. */
export interface Estimate {
  readonly median: number;
  readonly low: number;
  readonly high: number;
}

/** One contender at one workload: a figure, or the reason why there is none. */
export interface BenchCell {
  readonly ring: string;
  /** A workload's id. */
  readonly workload: string;
  readonly figure?: Estimate;
  /** The median of each turn. */
  readonly byRound?: readonly number[];
  /** For latency, where `figure` is the 50th percentile: the 99th and the 99.9th. */
  readonly p99?: Estimate;
  readonly p999?: Estimate;
  /** The capacity that was used, where the adapter does not allow the workload's. */
  readonly capacity?: number;
  readonly reason?: string;
}

/** What a ring can be used for. */
export interface RingProfile {
  readonly threads: Threads;
  readonly layout: LayoutName;
  /** The declared type first, then the others that it was seen to store. */
  readonly elements: readonly ElementType[];
  readonly channels?: readonly number[];
  readonly realtime: boolean;
  /** The ring makes no real-time promise, but a variant that only leaves these calls out does. */
  readonly realtimeWithout?: readonly string[];
  /** Its consumer, or that of a variant, can sleep until there is data. */
  readonly canWait?: true;
  /** When it is full it loses the oldest data, and does not refuse. */
  readonly overwrites?: true;
  readonly isQueue: boolean;
  /** It holds the capacity that is asked for, whatever that is. */
  readonly exactCapacity: boolean;
  /** The calls of both sides, and `copyRing` and `resizeRing`. */
  readonly calls: readonly string[];
}

/** A `comparison` is measured for scale only, and a `ceiling` is no JavaScript ring at all. Neither is ever picked. */
export type Origin = "reference" | "user" | "comparison" | "ceiling";

export interface BenchedRing {
  readonly name: string;
  readonly origin: Origin;
  /** What to import: a ringkit entry point, or the adapter's path as it was given. */
  readonly source: string;
  readonly profile?: RingProfile;
  /** It gave wrong data, threw, exited or hung. Such a ring has no figures. */
  readonly failure?: string;
  /** Absent if it was not checked. */
  readonly check?: RingResult;
  /** The check is the one that was recorded for this version of ringkit, and did not run with this benchmark. */
  readonly checkIsRecorded?: true;
}

export interface Machine {
  readonly processor: string;
  readonly cores: number;
  readonly system: string;
  readonly runtime: string;
  /** Present when the benchmark did not have the cores that it needs to itself. */
  readonly wasBusy?: true;
}

/** A performance goal, as a report of 0.1.0 may hold. */
export interface Target {
  readonly work: string;
  readonly goal: string;
  readonly measured: string;
  readonly isMet: boolean;
}

export const BENCH_VERSION = 1;

export interface BenchReport {
  readonly kind: "bench";
  readonly version: typeof BENCH_VERSION;
  /** The version of ringkit that measured. */
  readonly ringkit: string;
  readonly machine: Machine;
  readonly rounds: number;
  /** The ring that ratios are taken to. */
  readonly baseline?: string;
  /** Present when the run was stopped early. */
  readonly interrupted?: true;
  readonly rings: readonly BenchedRing[];
  readonly workloads: readonly Workload[];
  readonly cells: readonly BenchCell[];
  readonly targets?: readonly Target[];
}

/** The user's work. */
export interface Needs {
  readonly element: NumericElement;
  readonly layout: LayoutName;
  readonly channels: number;
  /** Without it, all the measured chunk sizes count alike. */
  readonly chunk?: number;
  readonly threads: Threads;
  readonly realtime: boolean;
  /** The oldest data is to be lost when the ring is full. Without this, no such ring fits. */
  readonly overwrite?: boolean;
  /** Only rings that could stand behind `import "ringkit"`. */
  readonly wholeInterface: boolean;
}

export interface Standing {
  readonly ring: string;
  /** Frames a second: the geometric mean over the workloads that were compared. */
  readonly speed: Estimate;
}

export interface Recommendation {
  /** Null if no verified ring fits. */
  readonly pick: string | null;
  readonly import?: string;
  /** The calls of the pick that real-time work has to do without. */
  readonly avoid?: readonly string[];
  /** The fastest of the others. */
  readonly runnerUp?: string;
  /** The pick's speed over the runner-up's. In a tie it may be under 1. */
  readonly margin?: number;
  /** The rings that cannot be told apart from the pick. */
  readonly tiedWith: readonly string[];
  /** The verified rings that fit, fastest first. */
  readonly ranking: readonly Standing[];
  readonly ruledOut: readonly { readonly ring: string; readonly reason: string }[];
  readonly needs: Needs;
  /** The measured workloads that are nearest to the needs. */
  readonly workloads: readonly Workload[];
  readonly machine: Machine;
  readonly ringkit: string;
}

export function isRate(kind: WorkloadKind): boolean {
  return kind === "throughput" || kind === "mixed" || kind === "audio";
}

/** Whether its figure is a median time, with two more percentiles. */
export function hasPercentiles(kind: WorkloadKind): boolean {
  return kind === "latency" || kind === "wakeup";
}

export function isFixed(workload: Workload): workload is Workload & { readonly chunk: number } {
  return typeof workload.chunk === "number";
}

export function overlap(one: Estimate, other: Estimate): boolean {
  return one.low <= other.high && other.low <= one.high;
}

export function cellOf(report: BenchReport, ring: string, workload: Workload): BenchCell | undefined {
  return report.cells.find((cell) => cell.ring === ring && cell.workload === workload.id);
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((one, other) => one - other);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * How many times faster `ring` is than `baseline`, if both have a figure. It is taken round by round, since a machine
 * can change its speed severalfold between rounds, as when a thread is moved to a farther core.
 */
export function speedRatio(report: BenchReport, ring: string, baseline: string, work: Workload): number | undefined {
  const [own, other] = [ring, baseline].map((name) => cellOf(report, name, work)?.byRound);
  if (!own || !other) return undefined;
  const ratios = own.slice(0, other.length).map((value, round) => value / other[round]);
  return median(isRate(work.kind) ? ratios : ratios.map((ratio) => 1 / ratio));
}

/** Why a ring does not count as verified; nothing if it does. */
export function whyUnverified({ failure, check }: BenchedRing): string | undefined {
  if (failure !== undefined) return `failed in the benchmark: ${failure}`;
  if (!check) return "not checked";
  if (check.verified) return undefined;
  const worst = check.checks.find(({ status }) => status === check.verdict);
  if (worst?.status === "fail") return `failed ${worst.clause} in the ${worst.stage} stage`;
  if (worst?.status === "waived") return `not verified: it waives ${worst.clause}`;
  if (worst?.status === "incomplete") return `not verified: the ${worst.stage} stage did not run to its end`;
  if (check.notChecked) return "not verified: it has functions that were not checked";
  return "not verified: a stage that applies did not run";
}
