import { DOMParser } from "linkedom";
import { describe, expect, test } from "vitest";
import { renderCheck } from "./check.js";
import { renderAnnotations, renderJobSummary } from "./github.js";
import { renderCheckHtml } from "./html/check-page.js";
import { renderJUnit } from "./junit.js";
import { renderSarif } from "./sarif.js";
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
  ring("good", "pass", [{ ...check("pass", "order.fifo"), figures: { calls: 1200 } }]),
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

test("several rings get a table of what was shown, after everything that did not pass", () => {
  expect(renderReport(mixed).split("\n").slice(14).join("\n")).toMatchInlineSnapshot(`
    "
    ! slow  properties  call.no-throw: a call with valid arguments does not throw

      why

    ? slow  properties  order.fifo, call.returns
      Out of time.
    ~ slow  properties  available.exact
      Waived: it lags.

    ring    properties     interleave  verdict
    racy    -              ✗ fail      ✗ fail
    slow    ? incomplete   -           ? incomplete
    good    ✓ 1,200 calls  -           ✓ verified
    partly  ✓ pass         -           ✓ pass

    ✓ properties  each call gave what a model of the ring allows

    Checks: 2 passed, 1 failed, 1 warned, 1 waived, 2 incomplete. Seed 42.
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
  const coloured = renderReport(mixed, { style: colourStyle });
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
    expect(totals(renderJUnit(mixed))).toEqual(["8", "1", "5"]);
    expect(renderJUnit(mixed)).toContain(
      '<testcase classname="racy.interleave" name="order.fifo" file="src/ring.ts" line="47"><failure',
    );
  });

  test("under --strict, warnings and incomplete checks are failures", () => {
    expect(totals(renderJUnit(mixed, { strict: true }))).toEqual(["8", "4", "2"]);
  });

  test("what could not run is counted as an error", () => {
    const xml = renderJUnit({ ...mixed, errors: ["No browser was found.\nInstall one."] });
    expect(xml).toContain('<testsuites name="ringkit" tests="9" failures="1" errors="1" skipped="5">');
    expect(xml).toContain('<error message="No browser was found." type="could-not-run">');
  });

  test("for Jenkins, a case has no file or line and the root no skipped, and nothing else changes", () => {
    const usual = renderJUnit(mixed);
    expect(renderJUnit(mixed, { jenkins: true })).toBe(
      usual.replace(' file="src/ring.ts" line="47"', "").replace(' skipped="5"', ""),
    );
  });
});

describe("SARIF", () => {
  const runOf = (given) => JSON.parse(renderSarif(given, "1.2.3")).runs[0];

  test("has a result and a rule for each failure and warning, and a flow for each thread", () => {
    const { tool, results, invocations } = runOf(mixed);
    expect(tool.driver.rules.map(({ id }) => id)).toEqual(["order.fifo", "call.no-throw"]);
    expect(results.map(({ level, locations }) => [level, locations[0].physicalLocation])).toEqual([
      ["error", { artifactLocation: { uri: "src/ring.ts" }, region: { startLine: 47 } }],
      ["warning", { artifactLocation: { uri: "my%20ring.adapter.ts" }, region: { startLine: 1 } }],
    ]);
    const flows = results[0].codeFlows[0].threadFlows;
    expect(flows.map(({ id, locations }) => [id, locations.map((step) => step.executionOrder)])).toEqual([
      ["producer", [1, 5]],
      ["consumer", [3, 4]],
    ]);
    expect(invocations[0].executionSuccessful).toBe(true);
    expect(invocations[0].toolExecutionNotifications[0].message.text).toMatch(/^incomplete: slow.*Out of time/);
  });

  test("a run that could not be made is not successful, and users' text makes no link or placeholder", () => {
    expect(runOf({ ...report(), errors: ["[a](1) {0} [1, 2]"] }).invocations).toEqual([
      {
        executionSuccessful: false,
        toolExecutionNotifications: [{ level: "error", message: { text: "\\[a\\](1) {{0}} [1, 2]" } }],
      },
    ]);
  });
});

describe.each([
  ["the terminal", renderReport],
  ["a table of rings", (one) => renderReport({ ...one, rings: Array(4).fill(one.rings[0]) })],
  ["JUnit", renderJUnit],
  ["SARIF", (one) => renderSarif(one, "1.2.3")],
  ["Markdown", renderJobSummary],
  ["annotations", renderAnnotations],
  ["HTML", renderCheckHtml],
])("%s", (_, render) => {
  test("says of a verdict under --quick that it is one", () => {
    const whole = report(mixed.rings[2]);
    expect(render({ ...whole, effort: "quick" })).toContain("verified (under --quick)");
    expect(render(whole)).not.toContain("quick");
  });

  test("names what the adapter lists as unchecked", () => {
    const notChecked = [{ name: "popAll", side: "both", reason: "listed", nearest: "popAll" }];
    const text = render(report({ ...mixed.rings[2], verified: false, notChecked }));
    expect(text.replaceAll("\\:", ":")).toContain("popAll was not checked: the adapter does not call it.");
  });
});

test("what does not apply is shown only when it is asked for", () => {
  const stages = [...mixed.rings[1].stages, { stage: "stress", status: "skipped", seconds: 0, summary: "no threads" }];
  const one = report({ ...mixed.rings[1], stages });
  expect(renderReport(one)).not.toMatch(/message\.fits|stress|apply/);
  expect(renderReport(one, { showsAll: true })).toMatch(
    /stress +- skipped +no threads\n {2}- message\.fits: why\n[^]*1 do not apply/,
  );
});

test("a reason of several lines keeps them", () => {
  const cut = report(ring("cut", "incomplete", [check("incomplete", "order.fifo", "a.js:1: No.\n    import x")]));
  expect(renderReport(cut)).toContain("  a.js:1: No.\n      import x\n");
  expect(renderJobSummary(cut)).toContain("No. import x\n");
});

test("GitHub gets an annotation at the failing line, and a summary", () => {
  const [error, warning] = renderAnnotations(mixed, "..").split("\n");
  expect(error).toMatch(
    /^::error file=[^/,]+\/src\/ring\.ts,line=47,title=racy interleave order\.fifo::✗ racy.*%0A {2}capacity 2/,
  );
  expect(warning).toMatch(/^::warning file=.*my ring\.adapter\.ts,line=1,/);
  expect(renderJobSummary(mixed)).toContain("| racy | - | ✗ fail | ✗ fail |");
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
    const xml = renderJUnit(hostile);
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
