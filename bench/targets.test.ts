import { expect, test } from "vitest";
import { reportOf } from "./fixtures/reports.js";
import { isHeadline, targetsOf } from "./targets.js";

function missed(root, { audio = 500, bytes = 5000, dependencies = 0, change = (cell) => cell } = {}) {
  const report = reportOf(
    { root: { speed: root }, audio: { speed: audio, layout: "planar" }, other: {} },
    { baseline: "other" },
  );
  const targets = targetsOf(
    { ...report, cells: report.cells.map(change) },
    { root: "root", audio: "audio", bytes, dependencies },
  );
  return targets.filter(({ isMet }) => !isMet).map(({ measured }) => measured);
}

const setting = (id, median) => (cell) => (cell.workload.match(id) ? { ...cell, figure: { median } } : cell);

test("each target is missed by the figure that it is about", () => {
  expect(missed(260)).toEqual([]);
  expect(missed(240)).toEqual(new Array(2).fill("mean 2.40×, least 2.40×"));
  expect(missed(({ chunk, kind }) => (chunk === 1 && kind === "mixed" ? 110 : 400))).toEqual([
    "mean 3.23×, least 1.10×",
  ]);
  expect(missed(({ capacity }) => (capacity > 8192 ? 150 : 300))).toEqual(["2.00×"]);
  expect(missed(260, { audio: 490 })).toEqual(["4.90×"]);
  expect(missed(260, { audio: 0 })).toEqual(["not measured", "not measured"]);
  expect(missed(260, { change: setting(/^allocation.*random/, 0.5) })).toEqual(["0.5 bytes a call"]);
  expect(missed(260, { change: setting(/^memory.*81920/, 161_000) })).toEqual([
    "1 kB at capacity 8,192, at most 161 kB",
  ]);
  expect(missed(260, { bytes: 5001 })).toEqual(["5,001 bytes, no dependency"]);
  expect(missed(260, { dependencies: 2 })).toEqual(["5,000 bytes, 2 dependencies"]);
});

test("the headline work is the six chunk sizes, ten times the capacity, and the stereo quantum", () => {
  expect(reportOf({}).workloads.filter(isHeadline)).toHaveLength(8);
});
