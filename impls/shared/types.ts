export type { Consumer } from "./consumer.js";
export type { ElementArrays, ElementValue, NumericElement } from "./elements.js";
export type { Producer } from "./producer.js";
export type { RingHandle, RingOptions } from "./ring.js";
export type { SliceCallback } from "./side.js";
export type { CloseCalls, FlushCalls, WaitCalls } from "./signals.js";
