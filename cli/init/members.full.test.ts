import { expect, test } from "vitest";
import { BROKEN, WHOLE } from "./fixtures/cases.js";
import { learnSource } from "./fixtures/learn-and-check.js";

test.each(BROKEN)("%s is kept, and fails", async (_, ring, call, clause) => {
  const { text, broken } = await learnSource(ring);
  expect(text).toContain(call);
  expect(broken).toContain(clause);
});

test.each(WHOLE)("a ring with %s passes", async (_, ring) => {
  expect((await learnSource(ring)).broken).toEqual([]);
});
