import type { Rule } from "./define.js";

/** What `realtime: true` promises. */
export const REALTIME = {} as const satisfies Record<string, Rule>;
