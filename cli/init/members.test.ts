import { expect, test } from "vitest";
import { UNCHECKED, WHOLE } from "./fixtures/cases.js";
import { planOf } from "./fixtures/learn-and-check.js";

test.each(UNCHECKED)("a right ring with %s has that listed as unchecked", async (_, ring, unchecked) => {
  const { plan, text } = await planOf(ring);
  expect(plan.unchecked).toEqual(unchecked);
  expect(text).toContain(`unchecked: ["${unchecked.join('", "')}"],`);
});

test.each(WHOLE)("a right ring with %s has all of its members called", async (_, ring, piece, variants = []) => {
  const { plan, text } = await planOf(ring);
  expect([plan.unchecked, Object.keys(plan.variants), text]).toEqual([[], variants, expect.stringContaining(piece)]);
});
