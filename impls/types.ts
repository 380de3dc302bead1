// The types that each of the interchangeable rings exports.
export type {
  CloseCalls,
  Consumer,
  ElementArrays,
  ElementValue,
  FlushCalls,
  MemoryOptions,
  NumericElement,
  Producer,
  RingHandle,
  RingOptions,
  SliceCallback,
  WaitCalls,
} from "./shared.js";
