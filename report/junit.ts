import { type Check, type CheckReport, type Effort, failingStatuses, type RingResult } from "../spec/results.js";
import { renderCheck, setupName } from "./check.js";
import { quickVerdicts } from "./overview.js";
import { escapeMarkup } from "./text.js";
import { nothingChecked, UNCHECKED_ID, uncheckedMessage, uncheckedName } from "./unchecked.js";

export interface JUnitOptions {
  readonly strict?: boolean;
  /** Leaves out the attributes that Jenkins's junit-10.xsd does not allow. */
  readonly jenkins?: boolean;
}

type Attributes = Readonly<Record<string, string | number | undefined>>;

interface TestCase {
  readonly attributes: Attributes;
  /** The element inside it. A case that passed has none. */
  readonly result?: { kind: "failure" | "error" | "skipped"; message: string; type?: string; text?: string };
}

interface TestSuite {
  readonly name: string;
  readonly seconds: number;
  readonly cases: readonly TestCase[];
  readonly output?: string;
}

function element(name: string, attributes: Attributes, inner = ""): string {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${escapeMarkup(String(value))}"`,
  );
  return `<${name}${pairs.join("")}${inner === "" ? "/>" : `>${inner}</${name}>`}`;
}

/** Whatever neither passed nor fails the run is skipped, with its own word in the message. */
function caseOfCheck(ring: RingResult, check: Check, { strict = false, jenkins }: JUnitOptions): TestCase {
  const { status, message, clause, location } = check;
  const attributes = { classname: `${setupName(ring, check)}.${check.stage}`, name: clause, ...(!jenkins && location) };
  if (status === "pass") return { attributes };
  return failingStatuses(strict).includes(status)
    ? { attributes, result: { kind: "failure", message, type: clause, text: renderCheck(ring, check) } }
    : { attributes, result: { kind: "skipped", message: `${status}: ${message}` } };
}

function caseOfUnchecked(ring: RingResult, name: string, message: string, { strict }: JUnitOptions): TestCase {
  return {
    attributes: { classname: `${ring.name}.${UNCHECKED_ID}`, name },
    result: strict ? { kind: "failure", message, type: UNCHECKED_ID } : { kind: "skipped", message },
  };
}

function suiteOfRing(ring: RingResult, effort: Effort, options: JUnitOptions): TestSuite {
  const nothing = nothingChecked(ring);
  return {
    name: ring.name,
    seconds: ring.stages.reduce((sum, { seconds }) => sum + seconds, 0),
    cases: [
      ...ring.checks.map((check) => caseOfCheck(ring, check, options)),
      ...(ring.notChecked ?? []).map((each) =>
        caseOfUnchecked(ring, uncheckedName(each), uncheckedMessage(each), options),
      ),
      ...(nothing === undefined ? [] : [caseOfUnchecked(ring, "any clause", nothing, options)]),
    ],
    output: quickVerdicts({ rings: [ring], effort })[0],
  };
}

function suiteOfErrors(errors: readonly string[]): TestSuite {
  const cases = errors.map(
    (text, index): TestCase => ({
      attributes: { classname: "ringkit", name: `could not run (${index + 1})` },
      result: { kind: "error", message: text.split("\n")[0], type: "could-not-run", text },
    }),
  );
  return { name: "ringkit", seconds: 0, cases };
}

function totals(cases: readonly TestCase[]): Attributes {
  const count = (kind: string): number => cases.filter(({ result }) => result?.kind === kind).length;
  return { tests: cases.length, failures: count("failure"), errors: count("error"), skipped: count("skipped") };
}

function renderCase({ attributes, result }: TestCase): string {
  const inner =
    result && element(result.kind, { message: result.message, type: result.type }, escapeMarkup(result.text ?? ""));
  return element("testcase", attributes, inner);
}

function renderSuite({ name, seconds, cases, output }: TestSuite, properties: Attributes): string {
  const listed = Object.entries(properties).map(([key, value]) => element("property", { name: key, value }));
  const lines = [
    element("properties", {}, listed.join("")),
    ...cases.map(renderCase),
    ...(output === undefined ? [] : [element("system-out", {}, escapeMarkup(output))]),
  ];
  return element(
    "testsuite",
    { name, ...totals(cases), time: seconds.toFixed(2) },
    `\n    ${lines.join("\n    ")}\n  `,
  );
}

/** A suite for each ring, with a test case for each check. What could not run is an error, in a suite of its own. */
export function renderJUnit({ rings, seed, effort, errors }: CheckReport, options: JUnitOptions = {}): string {
  const suites = [
    ...rings.map((ring) => suiteOfRing(ring, effort, options)),
    ...(errors ? [suiteOfErrors(errors)] : []),
  ];
  const all = {
    name: "ringkit",
    ...totals(suites.flatMap(({ cases }) => cases)),
    ...(options.jenkins && { skipped: undefined }),
  };
  const inner = suites.map((suite) => renderSuite(suite, { seed, effort })).join("\n  ");
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element("testsuites", all, `\n  ${inner}\n`)}\n`;
}
