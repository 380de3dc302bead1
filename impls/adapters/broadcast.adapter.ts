import type { Adapter } from "../../spec/adapter.js";
import { attachConsumer, attachProducer, type BroadcastHandle, createRing } from "../broadcast.js";
import type { NumericElement } from "../shared.js";

export default {
  name: "broadcast",
  description: "One producer, several consumers that each get everything; storage in two halves",
  threads: "broadcast",
  ranges: true,
  realtime: true,
  holds: (requested) => requested + (requested % 2),
  releaseEvery: (capacity) => capacity / 2,
  createRing: (request) => createRing({ ...request, element: request.element as NumericElement }),
  attachProducer,
  attachConsumer,
  variants: { records: { layout: "interleaved" } },
} satisfies Adapter<BroadcastHandle<NumericElement>>;
