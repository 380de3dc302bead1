import { condition, type Rule } from "./define.js";

/** How a ring behaves as a program, whatever it does with the data. Watched in every stage. */
export const CONDUCT = {
  "call.returns": { level: "must", text: "a call returns, unless it is a wait", stages: ["properties"] },
  "call.no-throw": { level: "must", text: "a call with valid arguments does not throw", stages: ["properties"] },
  "call.no-crash": { level: "must", text: "a ring does not end its thread or its process", stages: [] },
  "memory.bounded": { level: "must", text: "a ring's memory does not grow without limit", stages: [] },
  "destroy.releases": {
    level: "should",
    text: "once a used ring is destroyed, all that it allocated has been freed",
    stages: ["properties"],
    when: [condition("has `ringkit_destroy`", (ring) => ring.destroyRing !== undefined)],
  },
} as const satisfies Record<string, Rule>;
