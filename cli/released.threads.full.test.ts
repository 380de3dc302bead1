import { expect, test } from "vitest";
import { currentPath } from "../testing/adapters.js";
import { checkRing } from "./api.js";
import { checks } from "./fixtures/released.js";

const tokens = checks.flatMap(({ report }) =>
  report.rings.flatMap(({ source, checks: all }) =>
    all.filter(({ replay }) => replay).map((one) => ({ source, ...one })),
  ),
);

test.each(tokens)("the $stage token of $source fails again", async ({ source, replay, clause }) => {
  expect((await checkRing(currentPath(source), { replay })).checks).toContainEqual(
    expect.objectContaining({ clause, status: "fail" }),
  );
});
