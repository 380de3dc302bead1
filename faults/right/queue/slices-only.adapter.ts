import type { Adapter } from "../../../spec/adapter.js";
import { SharedRing, sharedAdapter } from "./shared-ring.js";
import { consumerOf, producerOf } from "./sides.js";

export default {
  ...sharedAdapter(SharedRing),
  attachProducer: (buffer) => producerOf(new SharedRing(buffer), ["writeSlices"]),
  attachConsumer: (buffer) => consumerOf(new SharedRing(buffer), ["readSlices"]),
} satisfies Adapter<SharedArrayBuffer>;
