import type { Adapter } from "../../spec/adapter.js";
import { attachConsumer, attachProducer, createRing, type OverwritingHandle } from "../overwriting.js";
import type { NumericElement } from "../shared.js";

export default {
  name: "overwriting",
  description: "The producer never waits; the oldest elements are lost, and the consumer learns how many",
  threads: "spsc",
  whenFull: "overwrite",
  ranges: true,
  realtime: true,
  createRing: ({ capacity, element }) => createRing({ capacity, element: element as NumericElement }),
  attachProducer,
  attachConsumer,
} satisfies Adapter<OverwritingHandle<NumericElement>>;
