import type { Adapter } from "../../spec/adapter.js";
import { attachConsumer, attachProducer, createRing, type DelayHandle } from "../delay-line.js";
import type { NumericElement } from "../shared.js";

export default {
  name: "delay-line",
  description: "Never full or empty: a fixed delay of one less than its size, for one thread",
  threads: "none",
  delay: (capacity) => capacity - 1,
  maxBlock: () => 4096,
  ranges: true,
  realtime: true,
  createRing: ({ capacity, element }) => createRing({ capacity, element: element as NumericElement }),
  attachProducer,
  attachConsumer,
  variants: {
    // With memory set aside for single samples only, the history wraps soon, and each longer block makes it grow.
    growing: {
      realtime: false,
      createRing: ({ capacity, element }) => createRing({ capacity, element: element as NumericElement, maxBlock: 1 }),
    },
  },
} satisfies Adapter<DelayHandle<NumericElement>>;
