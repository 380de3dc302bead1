import { CARRIES_ELEMENTS, CROSSES_THREADS, condition, type Rule } from "./define.js";

const when = [CROSSES_THREADS, CARRIES_ELEMENTS, condition("carries float32", (ring) => ring.element === "float32")];

/** What a ring does inside an AudioWorklet. */
export const WORKLET = {
  "worklet.loads": {
    level: "must",
    text: "the ring's module loads in an AudioWorklet, and either side attaches there",
    stages: ["worklet"],
    when,
  },
  "worklet.playback": {
    level: "must",
    text: "every sample that a Worker writes reaches an AudioWorklet's output, bit for bit and in order",
    stages: ["worklet"],
    when,
  },
  "worklet.capture": {
    level: "must",
    text: "every sample that an AudioWorklet writes from its input reaches a Worker, bit for bit and in order",
    stages: ["worklet"],
    when,
  },
} as const satisfies Record<string, Rule>;
