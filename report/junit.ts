import { type Check, type CheckReport, failingStatuses, type RingResult } from "../spec/results.js";
import { renderCheck, setupName } from "./check.js";
import { escapeMarkup } from "./text.js";

type Attributes = Readonly<Record<string, string | number | undefined>>;

function element(name: string, attributes: Attributes, inner = ""): string {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${escapeMarkup(String(value))}"`,
  );
  return `<${name}${pairs.join("")}${inner === "" ? "/>" : `>${inner}</${name}>`}`;
}

/** JUnit knows three results. Whatever neither passed nor fails the run is skipped, with its own word in the message. */
function resultOf({ status }: Check, strict: boolean): "passed" | "failure" | "skipped" {
  if (status === "pass") return "passed";
  return failingStatuses(strict).includes(status) ? "failure" : "skipped";
}

function totals(checks: readonly Check[], strict: boolean): Attributes {
  const count = (result: string): number => checks.filter((check) => resultOf(check, strict) === result).length;
  return { tests: checks.length, failures: count("failure"), errors: 0, skipped: count("skipped") };
}

function testCase(ring: RingResult, check: Check, strict: boolean): string {
  const { status, message, clause, location } = check;
  const inner = {
    passed: "",
    failure: element("failure", { message, type: clause }, escapeMarkup(renderCheck(ring, check))),
    skipped: element("skipped", { message: `${status}: ${message}` }),
  }[resultOf(check, strict)];
  return element(
    "testcase",
    { classname: `${setupName(ring, check)}.${check.stage}`, name: clause, ...location },
    inner,
  );
}

/** A suite for each ring, and a test case for each check. */
export function renderJUnit({ rings, seed }: CheckReport, strict: boolean): string {
  const suites = rings.map((ring) => {
    const time = ring.stages.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(2);
    const lines = [
      element("properties", {}, element("property", { name: "seed", value: seed })),
      ...ring.checks.map((check) => testCase(ring, check, strict)),
    ];
    return element(
      "testsuite",
      { name: ring.name, ...totals(ring.checks, strict), time },
      `\n    ${lines.join("\n    ")}\n  `,
    );
  });
  const all = totals(
    rings.flatMap((ring) => ring.checks),
    strict,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element("testsuites", { name: "ringkit", ...all }, `\n  ${suites.join("\n  ")}\n`)}\n`;
}
