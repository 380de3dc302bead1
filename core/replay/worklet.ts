import { damaged, oneOf, type RecordShape, whole } from "./fields.js";
import { CAPACITY } from "./scenario.js";

/** The most that every browser's audio graph carries. */
export const MAX_AUDIO_CHANNELS = 32;
export const MAX_AUDIO_SAMPLES = 2 ** 28;

/** One stream of audio through one ring, in the worklet stage. */
export type WorkletRun = {
  /** In playback the AudioWorklet is the consumer; in capture, the producer. */
  readonly direction: "playback" | "capture";
  /** Offline, the AudioWorklet waits for the ring; in real time, the audio clock waits for nobody. */
  readonly pace: "offline" | "real time";
  /** As requested. */
  readonly capacity: number;
  /** Of the audio. A ring with no channels of its own carries them interleaved. */
  readonly channels: number;
  /** Of the audio. */
  readonly frames: number;
  readonly seed: number;
};

export const WORKLET_RECORDS: readonly RecordShape<WorkletRun>[] = [
  {
    required: {
      direction: oneOf("playback", "capture"),
      pace: oneOf("offline", "real time"),
      ...CAPACITY,
      channels: whole(1, MAX_AUDIO_CHANNELS),
      frames: whole(1, MAX_AUDIO_SAMPLES),
      seed: whole(0, 2 ** 32 - 1),
    },
    read(run: WorkletRun) {
      if (run.frames * run.channels > MAX_AUDIO_SAMPLES) throw damaged("frames", run.frames);
      return run;
    },
  },
];
