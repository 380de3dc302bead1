import type { PlayedCall } from "../play/session.js";

/** The most repeats of a call that are written out one by one. */
const MOST_LISTED = 4;

/** Joins each long stretch of one repeated call into a group. The last step, which went wrong, always stands alone. */
export function groupSteps(steps: readonly PlayedCall[]): PlayedCall[][] {
  const groups: PlayedCall[][] = [];
  for (const step of steps.slice(0, -1)) {
    const group = groups.at(-1);
    if (group?.[0].op === step.op && !step.phase) group.push(step);
    else groups.push([step]);
  }
  const listed = groups.flatMap((group) => (group.length > MOST_LISTED ? [group] : group.map((step) => [step])));
  return [...listed, steps.slice(-1)];
}
