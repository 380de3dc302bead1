import { expect, test } from "vitest";
import { UNCHECKED } from "./fixtures/cases.js";
import { planOf } from "./fixtures/learn-and-check.js";
import { classWith } from "./fixtures/rings-with.js";

test.each(UNCHECKED)("a right ring with %s has that listed as unchecked", async (_, ring, unchecked) => {
  const { plan, text } = await planOf(ring);
  expect(plan.unchecked).toEqual(unchecked);
  expect(text).toContain(`unchecked: ["${unchecked.join('", "')}"],`);
});

test("what TypeScript keeps private is not listed, in a file of UTF-16 too", async () => {
  const ring = classWith("private grow() {} protected get spare() { return 0; } private log = () => {}; toArray() {}");
  expect(
    (await planOf(Buffer.from(`\ufeffclass Other { private toArray() {} }\n${ring}`, "utf16le"), "ring.ts")).plan
      .unchecked,
  ).toEqual(["toArray"]);
});
