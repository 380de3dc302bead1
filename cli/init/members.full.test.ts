import { expect, test } from "vitest";
import { BROKEN, WHOLE } from "./fixtures/cases.js";
import { learnSource } from "./fixtures/learn-and-check.js";

test.each(BROKEN)("%s is kept, and fails", async (_, ring, call, clause) => {
  const { text, broken } = await learnSource(ring);
  expect(text).toContain(call);
  expect(broken).toContain(clause);
});

test.each(WHOLE)(
  "a right ring with %s has all of its members called, and passes",
  async (_, ring, piece, variants = []) => {
    const text = expect.stringContaining(piece);
    expect(await learnSource(ring)).toMatchObject({ text, broken: [], unchecked: [], variants });
  },
);
