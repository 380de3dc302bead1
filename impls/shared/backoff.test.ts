import { expect, test } from "vitest";
import { Backoff } from "../shared.js";

/** Which of `chances` chances lead to a pause, where the peer is `lead(chance)` frames ahead after each. */
function pauses({ capacity = 64, wanted = 2, chances = 20, lead }) {
  const backoff = new Backoff(capacity);
  const taken = [];
  for (let chance = 0; chance < chances; chance++) {
    backoff.available({ available: () => 1 }, wanted);
    // Only the look after a pause asks for more than is wanted.
    const empty = { available: (asked) => (asked === wanted ? 0 : taken.push(chance) && lead(chance)) };
    expect([backoff.available(empty, wanted), backoff.available(empty, wanted)]).toEqual([0, 0]);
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
  const taken = pauses({ chances: 13_000, lead: () => 0 });
  expect(taken.at(-1) - taken.at(-2)).toBe(4096);
});

test("does not pause where the peer would run out of ring", () => {
  expect(pauses({ wanted: 9, lead: () => 64 })).toEqual([]);
});

test("pauses for long calls too, in a ring that has room for them", () => {
  expect(pauses({ capacity: 8192, wanted: 1024, chances: 2, lead: () => 4096 })).toEqual([0, 1]);
});
