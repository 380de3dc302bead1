import { parseHTML } from "linkedom";
import { expect, test } from "vitest";
import { checkOf, reportOf } from "../../bench/fixtures/reports.js";
import { usualNeeds } from "../../bench/needs.js";
import { pickRing } from "../../bench/pick.js";
import { renderBenchHtml } from "./bench-page.js";
import { renderCheckHtml } from "./check-page.js";

const HOSTILE = `"><script>&amp;`;
const textsOf = (html, selector) =>
  [...parseHTML(html).document.querySelectorAll(selector)].map((node) => node.textContent.replaceAll("\u00a0", " "));
const checkPage = (rings, fields) => renderCheckHtml({ version: 1, seed: 1, effort: "default", rings, ...fields });
const benchPage = (report) => renderBenchHtml(report, pickRing(report, usualNeeds(report)));

test("a check's page has the verdict, then the clauses, then each failure with its trace", () => {
  const trace = { kind: "calls", setup: "capacity 2", calls: [{ call: "pop()", actual: HOSTILE, expected: "1" }] };
  const evidence = { trace, message: HOSTILE, location: { file: HOSTILE, line: 3 }, replay: "token" };
  const html = checkPage([checkOf("right"), checkOf(HOSTILE, "fail", evidence)], { errors: [HOSTILE] });
  expect(textsOf(html, "h2")).toEqual([
    "✗ 1 of 2 rings failed",
    "Rings by clauses",
    "Failures and warnings",
    "What each stage did",
  ]);
  expect(textsOf(html, ".marks td")).toEqual(["✓", "✗"]);
  expect(textsOf(html, "#failure-1 pre")).toEqual([
    expect.stringContaining(`→ ${HOSTILE}, expected 1`),
    expect.stringContaining("--replay token"),
  ]);
  expect(textsOf(html, 'a[href="#failure-1"]')).toHaveLength(2);
  expect(html).not.toContain("<script");
});

test.each([
  [checkOf("r"), "✓ r is verified", "ran to its end"],
  [checkOf("r", "fail"), "✗ r failed", "Do not use it yet"],
  [checkOf("r", "waived"), "? r is not verified", "waives a clause"],
  [checkOf("r", "incomplete"), "? r is not verified", "did not run to its end"],
  [{ ...checkOf("r"), verified: false, notRun: ["stress"] }, "? r is not verified", "not run: stress"],
])("a check's headline says no more than was shown", (ring, headline, advice) => {
  const html = checkPage([ring]);
  expect([textsOf(html, "h2")[0], textsOf(html, ".lead")[0]]).toEqual([headline, expect.stringContaining(advice)]);
});

test("a benchmark's page has the recommendation first, names each line of its charts, and loads nothing", async () => {
  const rings = {
    quick: { speed: 300 },
    [HOSTILE]: { status: "fail" },
    "a very long name for a ring": { origin: "comparison" },
    native: { origin: "ceiling" },
  };
  const html = await benchPage(reportOf(rings, { baseline: "quick" }));
  expect(textsOf(html, "h2")).toEqual([
    "✓ Use quick",
    "Throughput by chunk",
    "Latency",
    "Verification",
    "Rings by clauses",
    "Failures and warnings",
    "All figures",
  ]);
  for (const chart of ["Throughput", "Latency"]) {
    expect(textsOf(html, `svg[aria-label^="${chart}"] text`)).toEqual(
      expect.arrayContaining(["quick", HOSTILE, "a very long nam…"]),
    );
  }
  expect(html).not.toMatch(/<script|<link|src=|url\(|NaN/);
});

test("a benchmark with no figure still makes a page that says why", async () => {
  const html = await benchPage(reportOf({ wrong: { failure: "it threw", status: "unchecked" } }));
  expect(textsOf(html, "h2")).toEqual(["✗ No ring to recommend", "Verification", "All figures"]);
  expect(textsOf(html, "details[open] td")).toEqual(["failed in the benchmark: it threw"]);
});
