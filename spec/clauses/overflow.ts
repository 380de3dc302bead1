import type { Rule } from "./define.js";

/** What a ring does after hours of running. */
export const OVERFLOW = {} as const satisfies Record<string, Rule>;
