import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { describe, expect, test } from "vitest";
import { referenceRingNames } from "../cli/rings.js";
import * as root from "../impls/index.js";
import { readmeChart, withFigures, withHeadline } from "../report/bench-docs.js";
import { checkOf, reportOf } from "./fixtures/reports.js";
import { ringkitVersion } from "./machine.js";
import { ROOT_NEEDS } from "./needs.js";
import { pickRing } from "./pick.js";
import { recordedModule, withRecordedChecks } from "./record.js";
import { RECORDED } from "./recorded/results.js";

describe("the recording", () => {
  const { pick } = pickRing(RECORDED, ROOT_NEEDS);

  test("is of this version, and of every reference ring", () => {
    const recorded = RECORDED.rings.filter(({ origin }) => origin === "reference");
    expect([RECORDED.ringkit, recorded.map(({ name }) => name)]).toEqual([ringkitVersion(), referenceRingNames()]);
  });

  test("picks a verified ring, and the root exports that one", async () => {
    expect(RECORDED.rings.find(({ name }) => name === pick)?.check.verified).toBe(true);
    const ring = await import(`../impls/${pick}.ts`);
    expect(ring).toMatchObject({ ...root });
  });

  test("is what the manual's figures and the chart show", async () => {
    const page = readFileSync("docs/choosing.md", "utf8");
    expect(withFigures(page, RECORDED, pick)).toBe(page);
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

test("the README's headline has the mean, the least and the audio ratio, and the machine", () => {
  const speed = ({ chunk }) => (chunk === 1 ? 6400 : 100);
  const report = reportOf(
    { root: { speed }, audio: { speed: 500, layout: "planar" }, other: {} },
    { baseline: "other" },
  );
  expect(withHeadline("<!-- headline --><!-- /headline -->", report, "root", "audio")).toMatch(
    /2\.00× as fast as other[^]*1 to 4096, where the least is 1\.00×.* 5\.00× as fast\.\nMeasured on Abacus/,
  );
});
