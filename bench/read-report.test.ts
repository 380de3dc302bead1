import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { reportOf } from "./fixtures/reports.js";
import { readBenchReport } from "./read-report.js";

const folder = mkdtempSync(join(tmpdir(), "ringkit-"));
afterAll(() => rmSync(folder, { recursive: true }));

const report = reportOf({ ring: {} });
const json = JSON.stringify(report, null, 2);
const changed = (fields) => JSON.stringify({ ...report, ...fields });

function read(content) {
  writeFileSync(join(folder, "r.json"), content);
  return readBenchReport(join(folder, "r.json"));
}

test("a report that PowerShell saved reads the same", () => {
  expect(read(Buffer.from(`\ufeff${json.replaceAll("\n", "\r\n")}`, "utf16le"))).toEqual(report);
});

test.each([
  ["is empty", " \n"],
  ["is cut off", json.slice(0, 500)],
  ["is not JSON", "Two threads, float32"],
  ["is not a benchmark report", '{ "version": 1 }'],
  ["is a report of `ringkit check`", '{ "version": 1, "seed": 1, "rings": [] }'],
  ["is a report of `ringkit pick`", '{ "version": 1, "pick": "slices" }'],
  ["is a newer report", changed({ version: 2 })],
  ['is damaged at "rings"', changed({ rings: null })],
  ['is damaged at "rings[0].check.verified"', json.replace('"verified": true', '"verified": "no"')],
  ['is damaged at "cells[0].figure"', changed({ cells: [{ ring: "ring", workload: "", figure: 1 }] })],
])("a file that %s is named as such", (words, content) => {
  expect(() => read(content)).toThrow(
    expect.objectContaining({ name: "InputError", message: expect.stringContaining(words) }),
  );
});
