import type { StageName } from "../../spec/results.js";
import type { RecordShape } from "./fields.js";
import { ONE_THREAD_RECORDS } from "./one-thread.js";
import { OVERFLOW_RECORDS } from "./overflow.js";
import { type AllocationRun, REALTIME_RECORDS } from "./realtime.js";
import { STRESS_RECORDS } from "./stress.js";
import { type ScheduledScenario, THREAD_RECORDS } from "./threads.js";
import { WORKLET_RECORDS } from "./worklet.js";

const OF_REALTIME: readonly RecordShape<AllocationRun | ScheduledScenario>[] = [...REALTIME_RECORDS, ...THREAD_RECORDS];

/** The shapes of record that each stage's tokens carry. Nine were in the first release, and none is ever removed. */
export const RECORD_SHAPES = {
  /** Named steps for the special calls; a list of ops. */
  properties: ONE_THREAD_RECORDS,
  /** The length of a stream; calls after moved counters. */
  overflow: OVERFLOW_RECORDS,
  /** The plan of a round. */
  stress: STRESS_RECORDS,
  /** Calls by key with a schedule; and, since the first release, the same as ops. */
  interleave: THREAD_RECORDS,
  /** A workload; calls by key without a schedule. */
  realtime: OF_REALTIME,
  /** One stream of audio. */
  worklet: WORKLET_RECORDS,
} satisfies Record<StageName, readonly RecordShape<unknown>[]>;
