import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { referenceRingNames } from "../cli/rings.js";
import * as root from "../impls/index.js";
import { readmeChart, withFigures, withHeadline } from "../report/bench-docs.js";
import { checkOf, reportOf } from "./fixtures/reports.js";
import { ringkitVersion } from "./machine.js";
import { ROOT_NEEDS, usualNeeds } from "./needs.js";
import { pickRing } from "./pick.js";
import { recordedModule, withRecordedChecks } from "./record.js";
import { RECORDED } from "./recorded/results.js";

describe("the recording", () => {
  const { pick } = pickRing(RECORDED, ROOT_NEEDS);
  const exported = { root: pick, audio: "worklet" };

  test("is of this version, and of every reference ring", () => {
    const recorded = RECORDED.rings.filter(({ origin }) => origin === "reference");
    expect([RECORDED.ringkit, recorded.map(({ name }) => name)]).toEqual([ringkitVersion(), referenceRingNames()]);
  });

  test("picks a verified ring, and the root exports that one", async () => {
    expect(RECORDED.rings.find(({ name }) => name === pick)?.check.verified).toBe(true);
    const ring = await import(`../impls/${pick}.ts`);
    expect(ring).toMatchObject({ ...root });
  });

  test.each([
    [
      { layout: "messages", realtime: true },
      { pick: "messages", avoid: ["pop"] },
    ],
    [{ threads: "mpmc" }, { ranking: [expect.anything(), expect.anything()] }],
  ])("has an answer for %o", (given, answer) => {
    expect(pickRing(RECORDED, usualNeeds(RECORDED, given))).toMatchObject(answer);
  });

  test("is what the manual's figures and the chart show", async () => {
    const page = readFileSync("docs/choosing.md", "utf8");
    expect(withFigures(page, RECORDED, exported)).toBe(page);
    const readme = readFileSync("README.md", "utf8");
    expect(withHeadline(readme, RECORDED, exported)).toBe(readme);
    expect(await readmeChart(RECORDED, pick)).toBe(readFileSync("docs/throughput.svg", "utf8"));
  });
});

test("a recorded check stands only for a reference ring, and keeps each failure whole", () => {
  const report = reportOf({ ours: { status: "unchecked" }, theirs: { status: "unchecked", origin: "user" } });
  const [passed, failed] = [checkOf("ours"), checkOf("ours", "fail")].map(({ checks }) => checks[0]);
  const checks = [passed, { ...passed, variant: "other" }, { ...passed, status: "skipped" }, failed];
  const [ours, theirs] = withRecordedChecks(report, [{ ...checkOf("ours"), checks }, checkOf("theirs")]).rings;
  expect([ours.check.checks, theirs.check]).toEqual([[failed, { ...passed, message: "" }], undefined]);
});

test("the recorded module holds the report unchanged", () => {
  const report = reportOf({ ring: {} });
  const { code } = transformSync(recordedModule(report), { loader: "ts", format: "iife", globalName: "all" });
  expect(new Function(`${code}; return all.RECORDED;`)()).toEqual(report);
});

test("the headline and the manual have each ratio, and the machine", () => {
  const speed = ({ chunk }) => ({ 1: 6400, random: 150, pool: 300 })[chunk] ?? 100;
  const rings = { root: { speed }, audio: { speed: 500, layout: "planar" }, other: { origin: "comparison" } };
  const [report, exported] = [reportOf(rings, { baseline: "other" }), { root: "root", audio: "audio" }];
  expect(withHeadline("<!-- headline --><!-- /headline -->", report, exported)).toMatch(
    /2\.00× as fast as other.* 1\.50× at random sizes\nand 3\.00× with.* 5\.00× as fast on planar stereo.\nMeasured on Abacus/,
  );
  const page = withFigures("<!-- figures --><!-- /figures -->", report, exported);
  expect(page).toContain("| × other | 64.0× | 1.00× | 1.00× | 1.00× | 1.00× | 1.00× | 1.50× | 3.00× |");
  expect(page).toContain("5.00× at 441, 5.00× at 960.");
});
