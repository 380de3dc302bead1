import type { Adapter } from "../../spec/adapter.js";
import { attachConsumer, attachProducer, createRing, type MpmcHandle } from "../mpmc.js";
import type { NumericElement } from "../shared.js";

export default {
  name: "mpmc",
  description: "No lock; any number of producers and consumers, each of which claims a run of slots",
  threads: "mpmc",
  ranges: true,
  createRing: ({ capacity, element }) => createRing({ capacity, element: element as NumericElement }),
  attachProducer,
  attachConsumer,
} satisfies Adapter<MpmcHandle<NumericElement>>;
