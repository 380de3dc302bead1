import { CARRIES_ELEMENTS, CROSSES_THREADS, has, type Rule } from "./define.js";

/** What a ring does between threads. */
export const THREADS = {
  "threads.no-loss": {
    level: "must",
    text: "every element that was accepted comes out, unless it was discarded or overwritten",
    stages: ["stress", "interleave"],
    when: [CROSSES_THREADS, CARRIES_ELEMENTS],
  },
  "threads.no-duplicate": {
    level: "must",
    text: "no element comes out twice",
    stages: ["stress", "interleave"],
    when: [CROSSES_THREADS, CARRIES_ELEMENTS],
  },
  "threads.no-tearing": {
    level: "must",
    text: "what comes out was written, and is never part old and part new",
    stages: ["stress", "interleave"],
    when: [CROSSES_THREADS, CARRIES_ELEMENTS],
  },
  "threads.progress": {
    level: "must",
    text: "while both sides keep calling, data keeps moving: no deadlock, and no loop that can never end",
    stages: ["stress", "interleave"],
    when: [CROSSES_THREADS],
  },
  "available.safe": {
    level: "must",
    text: "across threads, `available` may lag but never promises too much",
    stages: ["stress", "interleave"],
    when: [CROSSES_THREADS, CARRIES_ELEMENTS, has("available")],
  },
  "memory.no-race": {
    level: "must",
    text: "two accesses to the same bytes, one of them a write, are both atomic or are ordered",
    stages: ["interleave"],
    when: [CROSSES_THREADS],
  },
  "memory.in-bounds": {
    level: "must",
    text: "no access falls outside its view of shared memory",
    stages: ["interleave"],
    when: [CROSSES_THREADS],
  },
} as const satisfies Record<string, Rule>;
