import type { RingProfile, Workload } from "../../spec/bench-results.js";
import type { RingSource } from "../../spec/stage.js";

export interface Timing {
  readonly warmUpMs: number;
  readonly sampleMs: number;
  /** How many samples a turn takes. */
  readonly samples: number;
  /** How long a ring may move nothing before it counts as stuck. */
  readonly patienceMs: number;
}

export const USUAL_TIMING: Timing = { warmUpMs: 40, sampleMs: 15, samples: 3, patienceMs: 5000 };

/** What has to be known of a ring before it is measured. */
export interface Survey {
  readonly name: string;
  readonly profile: RingProfile;
  readonly bareFrames: boolean;
  /** The adapter has a variant labelled `planar`, which then does the ring's own conversion of planar audio. */
  readonly hasPlanarVariant: boolean;
}

/** One ring at one workload, in workers of its own. */
export interface Turn {
  readonly source: RingSource;
  readonly survey: Survey;
  readonly workload: Workload;
  readonly timing: Timing;
}

export interface Samples {
  readonly values: readonly number[];
  readonly p99?: readonly number[];
  readonly p999?: readonly number[];
  /** Something else had a good part of the cores. */
  readonly wasDisturbed?: boolean;
  /** Where it is not the workload's. */
  readonly capacity?: number;
}

/** A ring to survey, or a turn to take. */
export type Job = { readonly source: RingSource } | Turn;

export type Outcome<Result> =
  | { readonly result: Result }
  /** Costs the ring this one figure. */
  | { readonly unsuited: string }
  /** Costs the ring all its figures. */
  | { readonly failure: string; readonly isWrongAdapter?: boolean };
