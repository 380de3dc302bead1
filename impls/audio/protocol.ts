import type { AudioHandle } from "../worklet.js";

/** The name under which the nodes' processor is registered. */
export const PROCESSOR_NAME = "ringkit-ring";

/** What a node gives its processor. After that the node's only message means "stop", and the processor's "ended". */
export interface ProcessorOptions {
  readonly kind: "playback" | "capture";
  readonly handle: AudioHandle;
  readonly prebuffer: number;
}
