import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ringkit } from "../testing/run-command.js";
import { checks, stored } from "./fixtures/released.js";

test.each(checks)("$path opens whole, and can be drawn", async ({ path, report }) => {
  const html = join(folderWith(), "report.html");
  expect(JSON.parse((await ringkit(["merge", path, "--json", "--html", html])).stdout)).toEqual(report);
  expect(readFileSync(html, "utf8")).toContain(report.rings[0].name);
});

test.each(stored.filter(({ report }) => report.cells))("$path gives a pick", async ({ path, report }) => {
  const { pick } = JSON.parse((await ringkit(["pick", "--from", path, "--json"])).stdout);
  expect(report.rings.map(({ name }) => name)).toContain(pick);
});
