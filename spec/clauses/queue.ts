import { CARRIES_ELEMENTS, has, IS_QUEUE, type Rule } from "./define.js";

/** What a ring does in one thread. */
export const QUEUE = {
  "order.fifo": {
    level: "must",
    text: "elements come out in the order they went in",
    stages: ["properties", "stress", "interleave"],
    when: [CARRIES_ELEMENTS],
  },
  "available.exact": {
    level: "must",
    text: "in one thread, `available` is exactly the room or the data",
    stages: ["properties"],
    when: [IS_QUEUE, has("available")],
  },
} as const satisfies Record<string, Rule>;
