import { noiseStream, type TestStream } from "../../../core/data/stream.js";
import type { WorkletRun } from "../../../core/replay/worklet.js";
import type { RingRequest } from "../../../spec/adapter.js";
import type { Role } from "../../../spec/call-spec.js";
import type { Call } from "../../../spec/calls.js";
import { mayBlock } from "../../../spec/offered.js";
import type { Subject } from "../../../spec/subject.js";

export const SAMPLE_RATE = 48_000;
/** In the ring's frames. It is at least a quantum of 32 channels. */
export const LONGEST_CHUNK = 4096;

export type BrowserThread = "worklet" | "worker";

/** All that the browser's threads need to know for a run. It survives structured clone. */
export interface WorkletJob {
  /** Without its functions. */
  readonly ring: Subject;
  readonly run: WorkletRun;
  readonly variant?: string;
  readonly request: RingRequest;
  /** What the ring really holds, in its own frames. */
  readonly holds: number;
  readonly releaseEvery: number;
}

/** What the page gives each thread. */
export interface BrowserThreadSetup {
  readonly job: WorkletJob;
  readonly statusMemory: SharedArrayBuffer;
  /** For the AudioWorklet: the ring that the Worker has made. */
  readonly handle?: unknown;
}

/** What a thread saw go wrong. */
export type WorkletProblem =
  | { readonly kind: "threw"; readonly call: string; readonly text: string; readonly stack: string }
  | { readonly kind: "wrong count"; readonly call: string; readonly asked: number; readonly gave: string }
  | { readonly kind: "wrong sample"; readonly frame: number; readonly channel: number; readonly sample: number }
  | { readonly kind: "surplus"; readonly call: string };

/** What a thread tells the page. */
export type ThreadNotice =
  | { readonly kind: "ready"; readonly handle?: unknown }
  | { readonly kind: "done"; readonly quanta?: number; readonly shortQuanta?: number }
  | WorkletProblem;

export function roleOf({ direction }: Pick<WorkletRun, "direction">, thread: BrowserThread): Role {
  return (direction === "capture") === (thread === "worklet") ? "producer" : "consumer";
}

/** Whether a call is one that an AudioWorklet's `process` can make. */
export function returnsAtOnce(ring: Subject, call: Call): boolean {
  return !mayBlock(ring, call) && !ring.offers.promises?.includes(call.name);
}

export function streamOf({ ring, request }: WorkletJob): TestStream {
  return noiseStream({ element: ring.element, layout: ring.layout, channels: request.channels }, LONGEST_CHUNK);
}
