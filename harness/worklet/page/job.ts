import type { RingRequest, Traits } from "../../../spec/adapter.js";
import type { Offers } from "../../../spec/subject.js";

export const SAMPLE_RATE = 48_000;

export type BrowserThread = "worklet" | "worker";

/** One stream of audio through one ring. It is also the payload of a replay token. */
export type WorkletRun = {
  /** In playback the AudioWorklet is the consumer; in capture, the producer. */
  readonly direction: "playback" | "capture";
  /** Offline, the AudioWorklet waits for the ring; in real time, the audio clock waits for nobody. */
  readonly pace: "offline" | "real time";
  /** As requested. */
  readonly capacity: number;
  /** Of the audio. A ring with the stream layout carries them interleaved. */
  readonly channels: number;
  /** Of the audio. */
  readonly frames: number;
  readonly seed: number;
};

/** All that the browser's threads need to know for a run. It survives structured clone. */
export interface WorkletJob extends Pick<Traits, "layout" | "whenFull" | "whenShort" | "ranges"> {
  readonly run: WorkletRun;
  readonly variant?: string;
  readonly request: RingRequest;
  readonly offers: Offers;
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
  | { readonly kind: "wrong sample"; readonly index: number; readonly bits: number }
  | { readonly kind: "surplus"; readonly call: string };

/** What a thread tells the page. */
export type ThreadNotice =
  | { readonly kind: "ready"; readonly handle?: unknown }
  | { readonly kind: "done"; readonly quanta?: number; readonly shortQuanta?: number }
  | WorkletProblem;

export function isProducer({ direction }: WorkletRun, thread: BrowserThread): boolean {
  return (direction === "capture") === (thread === "worklet");
}
