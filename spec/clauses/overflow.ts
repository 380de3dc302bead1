import { condition, type Rule } from "./define.js";

/** The capacity that `overflow.capacity` is tried at. */
export const LARGE_TRIAL_CAPACITY = 70_000;

/** What a ring does after hours of running. */
export const OVERFLOW = {
  "overflow.counters": {
    level: "must",
    text: "a ring works the same however much has passed through it, while its counters wrap or outgrow 32 bits",
    stages: ["overflow"],
  },
  "overflow.precision": {
    level: "should",
    text: "a ring still works when its counters reach 2^53, where a number stops counting exactly, and a native one when counters as wide as a pointer wrap",
    stages: ["overflow"],
  },
  "overflow.capacity": {
    level: "should",
    text: "a ring works at a capacity above 65,536, which no 16-bit index can hold, or else refuses it",
    stages: ["overflow"],
    when: [condition("does not list its `capacities`", (ring) => ring.capacities === undefined)],
  },
} as const satisfies Record<string, Rule>;
