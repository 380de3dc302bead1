export * from "../worklet.js";
export type { NodeOptions, NodeRingSize, PlaybackOptions, RingNode } from "./nodes.js";
export { createCaptureNode, createPlaybackNode } from "./nodes.js";
export { processorSource } from "./processor-source.js";
export type { Int16Audio } from "./side.js";
export { type AudioStats, readStats } from "./stats.js";
