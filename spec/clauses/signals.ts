import { condition, has, type Rule } from "./define.js";

const WAITS = has("waitFor", "waitForAsync");
const WAITS_OR_BLOCKS = condition(
  `${WAITS.text}, or blocks`,
  (ring) => WAITS.holdsFor(ring) || ring.whenFull === "block" || ring.whenShort === "block",
);

/** Discarding, waiting and closing. */
export const SIGNALS = {
  "clear.discards": {
    level: "must",
    text: "no read that starts after `clear` returns what was queued before it, and nothing later is lost",
    stages: ["properties", "stress", "interleave"],
    when: [has("clear")],
  },
  "flush.discards": {
    level: "must",
    text: "no read that starts after `flush` returns what was queued before it, and nothing later is lost",
    stages: ["properties", "stress", "interleave"],
    when: [has("flush")],
  },
  "flush.room": {
    level: "must",
    text: "after `flush`, the room is back by the end of the consumer's next call",
    stages: ["properties"],
    when: [has("flush")],
  },
  "wait.result": {
    level: "must",
    text: "a wait gives true only if the count is available, and false only after its time-out or the peer's close",
    stages: ["properties", "stress", "interleave"],
    when: [WAITS],
  },
  "wait.wakes": {
    level: "must",
    text: "a waiting side wakes once its count is available or its peer has closed",
    stages: ["stress", "interleave"],
    when: [WAITS_OR_BLOCKS],
  },
  "close.seen": {
    level: "must",
    text: "`peerClosed` is false until the peer closes, and true afterwards",
    stages: ["properties", "stress", "interleave"],
    when: [has("close"), has("peerClosed")],
  },
  "close.drains": {
    level: "must",
    text: "what was written before `close` stays readable, and is there by the time the close is seen",
    stages: ["properties", "stress", "interleave"],
    when: [has("close")],
  },
} as const satisfies Record<string, Rule>;
