import { expect, test } from "vitest";
import { createBackoff } from "./backoff.js";

/** Which of `chances` chances lead to a pause, where the peer is `lead(chance)` frames ahead after each. */
function pauses({ capacity = 64, wanted = 2, chances = 20, lead }) {
  const backOff = createBackoff(capacity);
  const taken = [];
  for (let chance = 0; chance < chances; chance++) {
    backOff({ available: () => taken.push(chance) && lead(chance) }, wanted);
  }
  return taken;
}

test("keeps pausing while the peer gets ahead", () => {
  expect(pauses({ chances: 4, lead: () => 8 })).toEqual([0, 1, 2, 3]);
});

test("pauses ever more rarely while that gains nothing, and resumes when it does", () => {
  expect(pauses({ lead: (chance) => (chance < 10 ? 7 : 8) })).toEqual([0, 2, 6, 14, 15, 16, 17, 18, 19]);
});

test("never stops trying", () => {
  const taken = pauses({ chances: 30_000, lead: () => 0 });
  expect(taken.at(-1) - taken.at(-2)).toBe(4096);
});

test("does not pause where the peer would run out of ring", () => {
  expect(pauses({ wanted: 9, lead: () => 64 })).toEqual([]);
});
