export const STAGES = ["properties", "overflow", "stress", "interleave", "realtime", "worklet"] as const;
export type StageName = (typeof STAGES)[number];

/**
 * How a check ended. `skipped`: it does not apply to this ring, or was not asked for. `incomplete`: it applies, but the
 * budget ran out or the stage could not see enough.
 */
export type Status = "pass" | "fail" | "warn" | "waived" | "skipped" | "incomplete";

export type Json = string | number | boolean | null | readonly Json[] | { readonly [key: string]: Json | undefined };

/** A line of the user's own code. `file` is relative to the working directory, with forward slashes. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
}

/** One call in a one-thread run. */
export interface TracedCall {
  /** Such as `write([1, 2])`. */
  readonly call: string;
  /** What it gave, if anything. */
  readonly actual?: string;
  /** What it should have given. Only on the call that went wrong. */
  readonly expected?: string;
}

/** What should have been queued just before the call that went wrong. */
export interface QueuePicture {
  readonly capacity: number;
  /** How many frames. */
  readonly size: number;
  /** The oldest few, as text. */
  readonly oldest: readonly string[];
}

/** A failing run in one thread. */
export interface CallTrace {
  readonly kind: "calls";
  /** Such as `capacity 4, 2 channels`. */
  readonly setup: string;
  readonly calls: readonly TracedCall[];
  readonly queue?: QueuePicture;
}

/** One line of a schedule: a call at depth 0, an access that it makes at depth 1. */
export interface ScheduleRow {
  /** An index into `threads`. */
  readonly thread: number;
  readonly depth: 0 | 1;
  readonly text: string;
  readonly location?: SourceLocation;
}

/** A failing run in several threads, drawn with a column for each. */
export interface ScheduleTrace {
  readonly kind: "schedule";
  /** Such as `capacity 2, one thread switch`. */
  readonly setup: string;
  readonly threads: readonly string[];
  readonly rows: readonly ScheduleRow[];
}

export type Trace = CallTrace | ScheduleTrace;

/** What a failure, or a pass, has to show for itself. */
export interface Evidence {
  /** For a failure, what went wrong; for a pass, how much was tried; otherwise why, and how far it got. */
  readonly message: string;
  readonly trace?: Trace;
  /** The line most to blame. */
  readonly location?: SourceLocation;
  /** What was counted or measured, for programs. */
  readonly figures?: Readonly<Record<string, number>>;
  /** Statements that show the failure again in one thread, given `adapter` and Node's strict `assert`. */
  readonly regression?: string;
}

/** One clause, as one stage found it. */
export interface Check extends Evidence {
  readonly stage: StageName;
  readonly clause: string;
  readonly status: Status;
  /** The adapter's variant, where it was one. */
  readonly variant?: string;
  /** The token that reproduces a failure or a warning. */
  readonly replay?: string;
}

export interface StageSummary {
  readonly stage: StageName;
  /** The worst of its checks. */
  readonly status: Status;
  readonly seconds: number;
  /** One line on what the stage did. */
  readonly summary: string;
}

/** A function or a getter of the ring that no stage calls. */
export interface UncheckedFunction {
  readonly name: string;
  readonly side: "producer" | "consumer" | "both";
  /**
   * It is no call of the contract; or one of the other side; or one that has no meaning on a ring with these traits; or
   * a getter, where the contract wants a function; or the adapter's trait `unchecked` lists it.
   */
  readonly reason: "unknown" | "other-side" | "no-meaning" | "getter" | "listed";
  /** The call of the contract with the nearest name, which is `name` itself unless that is unknown or a getter's. */
  readonly nearest: string;
}

export interface RingResult {
  readonly name: string;
  /** How it was named on the command line. */
  readonly source: string;
  /** Present in a shard: stands for the ring's code, so that only shards of the same ring are merged. */
  readonly fingerprint?: string;
  /** The worst of its checks. */
  readonly verdict: Status;
  /** Every call that it offers was checked by every stage that applies, to its end, with nothing failed or waived. */
  readonly verified: boolean;
  /** The stages that apply and were not asked for. `worklet` runs only on request, and is never among them. */
  readonly notRun: readonly StageName[];
  /** Present when the adapter's variants were left out. */
  readonly variantsNotRun?: readonly string[];
  /** Present when the ring has functions that no stage calls. They change no verdict, but it is not verified. */
  readonly notChecked?: readonly UncheckedFunction[];
  /** Present when ringkit was given a ring, and wrote its adapter: the source of that adapter. */
  readonly adapter?: string;
  readonly stages: readonly StageSummary[];
  readonly checks: readonly Check[];
}

/** Part `index` of `count`, counted from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const MAX_SHARDS = 1024;

/** How wide the stages' bounds are. */
export type Effort = "quick" | "default" | "thorough";

export const REPORT_VERSION = 1;

export interface CheckReport {
  readonly version: typeof REPORT_VERSION;
  readonly seed: number;
  readonly effort: Effort;
  /** Present when the run was one part of a campaign. */
  readonly shard?: Shard;
  /** Present in a shard: the release that made it, and the flags `--seconds` and `--workers` where they were given. */
  readonly ringkit?: string;
  readonly seconds?: number;
  readonly workers?: number;
  /** Present when the run was stopped early. */
  readonly interrupted?: true;
  /** Present when a stage could not run, as for want of a browser. Its checks are incomplete. */
  readonly errors?: readonly string[];
  readonly rings: readonly RingResult[];
}

const WORST_FIRST: readonly Status[] = ["fail", "incomplete", "waived", "warn", "pass"];

export function worstStatus(statuses: readonly Status[]): Status {
  return WORST_FIRST.find((status) => statuses.includes(status)) ?? "skipped";
}

/** The statuses that fail a run. */
export function failingStatuses(strict: boolean): readonly Status[] {
  return strict ? ["fail", "warn", "incomplete"] : ["fail"];
}
