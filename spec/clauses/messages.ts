import { CARRIES_MESSAGES, condition, has, type Rule } from "./define.js";

/** What a ring of length-prefixed messages does. */
export const MESSAGES = {
  "message.whole": {
    level: "must",
    text: "a message arrives whole, once and in order",
    stages: ["properties", "stress", "interleave"],
    when: [CARRIES_MESSAGES],
  },
  "message.fits": {
    level: "must",
    text: "an empty ring accepts any message up to `maxMessage`, wherever its indices stand",
    stages: ["properties"],
    when: [CARRIES_MESSAGES, condition("declares `maxMessage`", (ring) => ring.maxMessage !== undefined)],
  },
  "message.in-place": {
    level: "must",
    text: "an in-place call hands out one view of the whole message, once, and only if it gives true",
    stages: ["properties"],
    when: [CARRIES_MESSAGES, has("writeMessage", "readMessage")],
  },
} as const satisfies Record<string, Rule>;
