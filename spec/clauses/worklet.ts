import type { Rule } from "./define.js";

/** What a ring does inside an AudioWorklet. */
export const WORKLET = {} as const satisfies Record<string, Rule>;
