import { Header } from "../shared.js";
import { scheme } from "../slices.js";
import { DROPPED_FRAMES, OVERRUNS, UNDERRUNS } from "./counters.js";
import { type AudioHandle, checkAudioHandle } from "../worklet.js";

/** How a ring and its nodes stand. The counts start again from 0 after 2^32. */
export interface AudioStats {
  /** Frames in the ring, for a meter. It may be a little high while both sides run. */
  readonly queued: number;
  /** How many times a playback node has run dry. Waiting for the start, a flush and the end are not counted. */
  readonly underruns: number;
  /** How many times a capture node has begun to drop frames because the ring was full. */
  readonly overruns: number;
  /** How many frames it dropped in all. */
  readonly droppedFrames: number;
}

/** Looks at a ring from any thread, without attaching to it or changing it. */
export function readStats(handle: AudioHandle): AudioStats {
  checkAudioHandle("readStats", handle);
  const { capacity } = handle;
  const header = new Header(handle);
  return {
    // The two indices are read one after the other, and both may move in between.
    queued: Math.min(capacity, new scheme.Consumer(header, capacity).available(capacity)),
    underruns: header.load(UNDERRUNS) >>> 0,
    overruns: header.load(OVERRUNS) >>> 0,
    droppedFrames: header.load(DROPPED_FRAMES) >>> 0,
  };
}
