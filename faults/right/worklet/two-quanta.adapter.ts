import audio from "../../../impls/adapters/worklet.adapter.js";
import type { AudioHandle } from "../../../impls/worklet.js";
import type { Adapter } from "../../../spec/adapter.js";

/** The audio ring at a size where half of it is one quantum, so that every stage takes its short cut. */
export default { ...audio, name: "two quanta", capacities: [256], channels: [2] } satisfies Adapter<AudioHandle>;
