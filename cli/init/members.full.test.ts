// The adapters of members.test.ts, run against their rings.
import { expect, test } from "vitest";
import { BROKEN, WHOLE } from "./fixtures/cases.js";
import { learnSource } from "./fixtures/learn-and-check.js";

test.each(BROKEN)("%s fails", async (_, ring, _call, clause) => {
  expect((await learnSource(ring)).broken).toContain(clause);
});

test.each(WHOLE)("a ring with %s passes", async (_, ring) => {
  expect((await learnSource(ring)).broken).toEqual([]);
});
