import { DOMParser } from "linkedom";
import { describe, expect, test } from "vitest";
import { renderCheck } from "./check.js";
import { renderAnnotations, renderJobSummary } from "./github.js";
import { renderJUnit } from "./junit.js";
import { colourStyle } from "./style.js";
import { renderReport } from "./terminal.js";
import { shellWord } from "./text.js";

const at = (line) => ({ file: "src/ring.ts", line });
const race = {
  stage: "interleave",
  clause: "order.fifo",
  status: "fail",
  message: "ring.ts:47 reads data[0] before ring.ts:32 has written it.",
  location: at(47),
  replay: "rk1_abc",
  trace: {
    kind: "schedule",
    setup: "capacity 2, one thread switch",
    threads: ["producer", "consumer"],
    rows: [
      { thread: 0, depth: 0, text: "write([1])" },
      { thread: 0, depth: 1, text: "store header[0] = 1", location: at(31) },
      { thread: 1, depth: 0, text: "read(1) → [0], expected [1]" },
      { thread: 1, depth: 1, text: "load header[0] → 1", location: at(44) },
      { thread: 1, depth: 1, text: "read data[0] → 0", location: at(47) },
      { thread: 0, depth: 1, text: "write data[0] = 1", location: at(32) },
    ],
  },
};
const check = (status, clause, message = "why") => ({ stage: "properties", clause, status, message });
const ring = (name, verdict, checks, more) => ({
  name,
  source: "my ring.adapter.ts",
  verdict,
  verified: verdict === "pass",
  notRun: [],
  stages: [{ stage: checks[0].stage, status: verdict, seconds: 0.25, summary: "12 runs" }],
  checks,
  ...more,
});
const report = (...rings) => ({ version: 1, seed: 42, effort: "default", rings });
const mixed = report(
  ring("racy", "fail", [race]),
  ring("slow", "incomplete", [
    check("incomplete", "order.fifo", "Out of time."),
    check("incomplete", "call.returns", "Out of time."),
    check("waived", "available.exact", "Waived: it lags."),
    check("warn", "call.no-throw"),
    check("skipped", "message.fits"),
  ]),
  ring("good", "pass", [check("pass", "order.fifo")]),
  ring("partly", "pass", [check("pass", "order.fifo")], { verified: false, notRun: ["stress"] }),
);

test("a schedule is drawn with a column for each thread", () => {
  expect(renderCheck(mixed.rings[0], race)).toMatchInlineSnapshot(`
    "✗ racy  interleave  order.fifo: elements come out in the order they went in

      capacity 2, one thread switch

      producer                            consumer
      write([1])
        store header[0] = 1  ring.ts:31
                                          read(1) → [0], expected [1]
                                            load header[0] → 1  ring.ts:44
                                            read data[0] → 0    ring.ts:47
        write data[0] = 1    ring.ts:32

      ring.ts:47 reads data[0] before ring.ts:32 has written it.
      Replay: ringkit check "my ring.adapter.ts" --replay rk1_abc"
  `);
});

test("a one-thread failure shows its calls and the queue", () => {
  const calls = [
    { call: "write([1, 2])", actual: "2" },
    { call: "clear()" },
    { call: "read(2)", actual: "[2, 1]", expected: "[1, 2]" },
  ];
  const failure = (queue) => ({
    ...race,
    stage: "properties",
    message: "Swapped.",
    trace: { kind: "calls", setup: "capacity 4", calls, queue },
  });
  expect(renderCheck(mixed.rings[0], failure({ capacity: 4, size: 2, oldest: ["1", "2"] }))).toMatchInlineSnapshot(`
    "✗ racy  properties  order.fifo: elements come out in the order they went in

      capacity 4

      write([1, 2])  → 2
      clear()
      read(2)        → [2, 1], expected [1, 2]

      queued before the wrong call:  [ 1 | 2 | · | · ]  2 of 4, oldest first

      Swapped.
      At src/ring.ts:47
      Replay: ringkit check "my ring.adapter.ts" --replay rk1_abc"
  `);
  expect(renderCheck(mixed.rings[0], failure({ capacity: 48000, size: 100, oldest: ["1", "2"] }))).toContain(
    "[ 1 | 2 | … | · | · | · | · | · | · | · | · | · | … ]  100 of 48,000",
  );
});

test("several rings get a table, after everything that did not pass", () => {
  expect(renderReport(mixed).split("\n").slice(14).join("\n")).toMatchInlineSnapshot(`
    "
    ! slow  properties  call.no-throw: a call with valid arguments does not throw

      why

    ? slow  properties  order.fifo, call.returns
      Out of time.
    ~ slow  properties  available.exact
      Waived: it lags.

    ring    properties    interleave  verdict
    racy    - skipped     ✗ fail      ✗ fail
    slow    ? incomplete  - skipped   ? incomplete
    good    ✓ pass        - skipped   ✓ verified
    partly  ✓ pass        - skipped   ✓ pass

    Checks: 2 passed, 1 failed, 1 warned, 1 waived, 2 incomplete, 1 skipped. Seed 42.
    "
  `);
});

test("one ring gets a line for each stage", () => {
  expect(renderReport(report(mixed.rings[3]))).toMatchInlineSnapshot(`
    "partly  ✓ pass  (not run: stress)
      properties  ✓ pass  0.3 s  12 runs

    Checks: 1 passed, 0 failed. Seed 42.
    "
  `);
});

test("colour changes nothing but the colour", () => {
  const coloured = renderReport(mixed, colourStyle);
  expect(coloured).toContain("\x1b[31m✗ fail\x1b[0m");
  expect(
    coloured
      .split("\x1b")
      .map((part) => part.replace(/^\[\d+m/, ""))
      .join(""),
  ).toBe(renderReport(mixed));
});

describe("JUnit", () => {
  const totals = (xml) =>
    ["tests", "failures", "skipped"].map((name) =>
      new DOMParser().parseFromString(xml, "text/xml").documentElement.getAttribute(name),
    );

  test("only a pass is counted as passed", () => {
    expect(totals(renderJUnit(mixed, false))).toEqual(["8", "1", "5"]);
    expect(renderJUnit(mixed, false)).toContain(
      '<testcase classname="racy.interleave" name="order.fifo" file="src/ring.ts" line="47"><failure',
    );
  });

  test("under --strict, warnings and incomplete checks are failures", () => {
    expect(totals(renderJUnit(mixed, true))).toEqual(["8", "4", "2"]);
  });
});

test("GitHub gets an annotation at the failing line, and a summary", () => {
  const [error, warning] = renderAnnotations(mixed, "..").split("\n");
  expect(error).toMatch(
    /^::error file=[^/,]+\/src\/ring\.ts,line=47,title=racy interleave order\.fifo::✗ racy.*%0A {2}capacity 2/,
  );
  expect(warning).toMatch(/^::warning file=.*my ring\.adapter\.ts,line=1,/);
  expect(renderJobSummary(mixed)).toContain("| racy | - skipped | ✗ fail | ✗ fail |");
  expect(renderJobSummary(mixed)).toContain("```text\n✗ racy  interleave");
});

describe("users' text stays text", () => {
  const nasty = '::error::<b a="&">]]>|```\x1b[2J\x00\u202e\ud800\n::warning::x';
  const hostile = report(ring(nasty, "fail", [{ ...race, message: nasty, trace: { ...race.trace, setup: nasty } }]));

  test("in a terminal and a CI log", () => {
    const text = renderReport(hostile);
    expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cs}\u202e]/u);
    expect(text).not.toMatch(/^\s*::/m);
    expect(renderAnnotations(hostile).trimEnd().split("\n")).toHaveLength(1);
  });

  test("in XML", () => {
    const xml = renderJUnit(hostile, false);
    expect(xml.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\p{Cs}]|<b|\]\]>/u);
    expect(new DOMParser().parseFromString(xml, "text/xml").querySelector("failure").textContent).toContain(
      '<b a="&">]]>',
    );
  });

  test("in Markdown", () => {
    expect(renderJobSummary(hostile)).toContain('\\<b a="\\&"\\>\\]\\]\\>\\|\\`\\`\\`');
    expect(renderJobSummary(hostile)).toContain("````text\n");
  });

  test("in a shell command", () => {
    expect(["a/b.ts", "a b#.ts", "$(it's).ts"].map(shellWord)).toEqual(["a/b.ts", '"a b#.ts"', "'$(it'\\''s).ts'"]);
  });
});
