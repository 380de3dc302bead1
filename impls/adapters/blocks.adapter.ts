import type { Adapter } from "../../spec/adapter.js";
import { attachConsumer, attachProducer, type BlocksHandle, createRing } from "../blocks.js";
import { without } from "./without.js";

export default {
  name: "blocks",
  description: "Planar float blocks of any length, with timestamps and a format that can change",
  threads: "spsc",
  layout: "planar",
  whenFull: "reject",
  sampleRates: [48_000, 44_100],
  ranges: true,
  realtime: true,
  createRing,
  attachProducer: (handle) => without(attachProducer(handle), "formatChanged"),
  attachConsumer,
} satisfies Adapter<BlocksHandle>;
