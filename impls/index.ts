export type * from "./shared/types.js";
export { attachConsumer, attachProducer, copyRing, createRing, resizeRing } from "./slices.js";
