import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { currentPath } from "../testing/adapters.js";
import { folderWith, ringkit } from "../testing/run-command.js";
import { checkRing } from "./api.js";

// What earlier releases wrote, in a folder for each format version. Add to these files, and never change one.
const FOLDER = "cli/fixtures/released";
const stored = readdirSync(FOLDER, { recursive: true })
  .filter((file) => file.endsWith(".json"))
  .map((file) => ({ path: join(FOLDER, file), report: JSON.parse(readFileSync(join(FOLDER, file), "utf8")) }));
const checks = stored.filter(({ report }) => !report.cells);
const tokens = checks.flatMap(({ report }) =>
  report.rings.flatMap(({ source, checks: all }) =>
    all.filter(({ replay }) => replay).map((one) => ({ source, ...one })),
  ),
);

test.each(checks)("$path opens whole, and can be drawn", async ({ path, report }) => {
  const html = join(folderWith(), "report.html");
  expect(JSON.parse((await ringkit(["merge", path, "--json", "--html", html])).stdout)).toEqual(report);
  expect(readFileSync(html, "utf8")).toContain(report.rings[0].name);
});

test.each(stored.filter(({ report }) => report.cells))("$path gives a pick", async ({ path, report }) => {
  const { pick } = JSON.parse((await ringkit(["pick", "--from", path, "--json"])).stdout);
  expect(report.rings.map(({ name }) => name)).toContain(pick);
});

test.each(tokens)("the $stage token of $source fails again", async ({ source, replay, clause }) => {
  expect((await checkRing(currentPath(source), { replay })).checks).toContainEqual(
    expect.objectContaining({ clause, status: "fail" }),
  );
});
