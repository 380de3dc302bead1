import type { Rule } from "./define.js";

/** What a ring does beyond being a queue. */
export const BEYOND = {} as const satisfies Record<string, Rule>;
