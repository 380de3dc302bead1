import type { Rule } from "./define.js";

/** What a ring does after hours of running. */
export const OVERFLOW = {
  "overflow.counters": {
    level: "must",
    text: "a ring works the same however much has passed through it, while its counters wrap or outgrow 32 bits",
    stages: ["overflow"],
  },
  "overflow.precision": {
    level: "should",
    text: "a ring still works when its counters reach 2^53, where a number stops counting exactly",
    stages: ["overflow"],
  },
} as const satisfies Record<string, Rule>;
