import { CROSSES_THREADS, condition, type Rule } from "./define.js";

const CLAIMS_REAL_TIME = condition("declares `realtime`", (ring) => ring.realtime);
const IN_THREADS = { stages: ["realtime"], when: [CLAIMS_REAL_TIME, CROSSES_THREADS] } as const;

/** What `realtime: true` promises. */
export const REALTIME = {
  "realtime.no-allocation": {
    level: "must",
    text: "once warm, a call allocates nothing but the views that it hands out in place",
    stages: ["realtime"],
    when: [CLAIMS_REAL_TIME],
  },
  "realtime.no-lock": {
    level: "must",
    text: "a call other than a wait never sleeps, and is never turned away because another thread is in mid-call",
    ...IN_THREADS,
  },
  "realtime.bounded": {
    level: "must",
    text: "a call ends in a bounded number of steps, wherever the other threads are frozen",
    ...IN_THREADS,
  },
  "realtime.quiet-notify": {
    level: "should",
    text: "`Atomics.notify`, which takes a lock, is called only for a peer that has said it waits",
    ...IN_THREADS,
  },
} as const satisfies Record<string, Rule>;
