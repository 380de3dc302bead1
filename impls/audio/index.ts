export type {
  AudioConsumer,
  AudioHandle,
  AudioProducer,
  AudioRingOptions,
  CloseCalls,
  FlushCalls,
  Int16Audio,
  WaitCalls,
} from "../worklet.js";
export { attachConsumer, attachProducer, bytesNeeded, createRing } from "../worklet.js";
export type { NodeOptions, NodeRingSize, PlaybackOptions, RingNode } from "./nodes.js";
export { createCaptureNode, createPlaybackNode } from "./nodes.js";
export { processorSource } from "./processor-source.js";
export { type AudioStats, readStats } from "./stats.js";
