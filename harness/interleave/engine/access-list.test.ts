import { expect, test } from "vitest";
import { Random } from "../../../spec/random.js";
import { findNewest, withNewest } from "./access-list.js";
import { needsOrdering } from "./access.js";

test("passing over stretches finds what a look at each access finds", () => {
  const random = new Random(1);
  const anyAccess = () => {
    const start = 4 * random.below(600);
    return { mode: random.pick(["read", "write", "load", "store"]), start, end: start + random.pick([4, 4, 8]) };
  };
  const entries = Array.from({ length: 500 }, () => ({ access: anyAccess() }));
  const list = entries.reduce((older, entry) => withNewest(entry, older), undefined);
  const found = Array.from({ length: 2000 }, () => {
    const [access, known] = [anyAccess(), random.below(300)];
    const expected = entries.slice(known).findLast((entry) => needsOrdering(access, entry.access));
    expect(findNewest(list, needsOrdering, access, known)?.entry).toBe(expected);
    return expected !== undefined;
  });
  expect(new Set(found).size).toBe(2);
});
