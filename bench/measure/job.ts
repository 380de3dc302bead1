import type { RingProfile, Workload, WorkloadKind } from "../../spec/bench-results.js";
import type { RingSource } from "../../spec/stage.js";

export interface TurnTiming {
  readonly warmUpMs: number;
  readonly sampleMs: number;
  /** How many samples a turn takes. */
  readonly samples: number;
  /** How long a ring may move nothing before it counts as stuck. */
  readonly patienceMs: number;
}

export const USUAL_TIMING: TurnTiming = { warmUpMs: 40, sampleMs: 15, samples: 3, patienceMs: 5000 };

/** What has to be known of a ring before it is measured. */
export interface RingSurvey {
  readonly name: string;
  readonly profile: RingProfile;
  readonly bareFrames: boolean;
  readonly givesPromises: boolean;
  /** The variants that stand in at some kinds of work: one that converts planar audio itself, and one that can wait. */
  readonly variantFor: Partial<Record<WorkloadKind, string>>;
}

/** One ring at one workload, in workers of its own. */
export interface BenchTurn {
  readonly source: RingSource;
  readonly survey: RingSurvey;
  readonly workload: Workload;
  readonly timing: TurnTiming;
}

export interface TurnSamples {
  readonly values: readonly number[];
  readonly p99?: readonly number[];
  readonly p999?: readonly number[];
  /** Something else had a good part of the cores. */
  readonly wasDisturbed?: boolean;
  /** Where it is not the workload's. */
  readonly capacity?: number;
}

/** A ring to survey, or a turn to take. */
export type BenchJob = { readonly source: RingSource } | BenchTurn;

export type JobOutcome<Result> =
  | { readonly result: Result }
  /** Costs the ring this one figure. */
  | { readonly unsuited: string }
  /** Costs the ring all its figures. */
  | { readonly failure: string; readonly isWrongAdapter?: boolean };
