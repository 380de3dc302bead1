export type * from "./types.js";
export { attachConsumer, attachProducer, bytesNeeded, copyRing, createRing, resizeRing } from "./slices.js";
