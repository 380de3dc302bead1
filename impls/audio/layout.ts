import { type BaseHandle, checkHandle } from "../shared/handle.js";
import { HEADER_BYTES } from "../shared/header.js";
import { Lane, laneBytes } from "../shared/lane.js";
import type { Signals } from "../shared/signals.js";

export const NAME = "worklet";

/** What `createRing` takes. */
export interface AudioRingOptions<F extends boolean = boolean, W extends boolean = boolean, C extends boolean = boolean>
  extends Partial<Signals<F, W, C>> {
  /** How many frames the ring holds: any whole number, up to 2^30 samples in all. */
  readonly capacity: number;
  /** From 1, the default, to 1024. */
  readonly channels?: number;
  readonly element?: "float32";
  /** With false the ring uses an ordinary ArrayBuffer and no atomics, and stays in one thread. */
  readonly shared?: boolean;
}

/** A ring, as plain data. Send it to another thread by `postMessage` or in `processorOptions`, and attach there. */
export interface AudioHandle<F extends boolean = boolean, W extends boolean = boolean, C extends boolean = boolean>
  extends BaseHandle,
    Signals<F, W, C> {
  /** In frames. */
  readonly capacity: number;
  readonly channels: number;
}

/** The size of the header and of `channels` lanes, which is also where the lane after them starts. */
export function bytesOf({ capacity, channels }: Pick<AudioHandle, "capacity" | "channels">): number {
  return HEADER_BYTES + channels * laneBytes("float32", capacity);
}

export function checkAudioHandle(call: string, handle: AudioHandle): void {
  checkHandle(call, NAME, handle, bytesOf);
}

export function lanesOf({ buffer, capacity, channels }: AudioHandle): Lane<"float32">[] {
  return Array.from(
    { length: channels },
    (_, before) => new Lane("float32", buffer, bytesOf({ capacity, channels: before }), capacity),
  );
}
