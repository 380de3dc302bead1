import type { Adapter } from "../../spec/adapter.js";
import { attachConsumer, attachProducer, createRing, type LockedHandle } from "../locked.js";
import type { NumericElement } from "../shared.js";

export default {
  name: "locked",
  description: "A mutex with a time-out; any number of producers and consumers",
  threads: "mpmc",
  ranges: true,
  createRing: ({ capacity, element }) => createRing({ capacity, element: element as NumericElement }),
  attachProducer,
  attachConsumer,
  variants: {
    track: {
      element: "int16",
      frameSize: 2,
      holds: (requested) => requested + (requested % 2),
      createRing: ({ capacity }) => createRing({ sampleRate: 48_000, channels: 2, seconds: capacity / 2 / 48_000 }),
    },
  },
} satisfies Adapter<LockedHandle<NumericElement>>;
