import { FIELDS, isRecord } from "../harness/load/fields.js";
import { readStoredJson } from "../harness/stored-json.js";
import { BENCH_VERSION, type BenchReport, WORKLOAD_KINDS } from "../spec/bench-results.js";
import { NUMERIC_ELEMENTS } from "../spec/elements.js";
import { InputError } from "../spec/errors.js";

/** Where a value is not as it should be, such as `.cells[3].figure`; nothing if it is. */
type Form = (value: unknown) => string | undefined;

const such =
  (isRight: (value: unknown) => boolean): Form =>
  (value) =>
    isRight(value) ? undefined : "";
const oneOf = (allowed: readonly unknown[]): Form => such((value) => allowed.includes(value));
const trait = (name: string): Form => such((value) => FIELDS[name](value) === undefined);
const text = such((value) => typeof value === "string");
const flag = oneOf([true, false]);
const amount = such((value) => Number.isFinite(value) && (value as number) >= 0);
const count = such((value) => Number.isInteger(value) && (value as number) >= 1);

function optional(form: Form): Form {
  return (value) => (value === undefined ? undefined : form(value));
}

function firstFlaw(parts: [place: string, flaw: string | undefined][]): string | undefined {
  return parts.find(([, flaw]) => flaw !== undefined)?.join("");
}

function list(form: Form): Form {
  return (value) => (Array.isArray(value) ? firstFlaw(value.map((item, at) => [`[${at}]`, form(item)])) : "");
}

function record(forms: Record<string, Form>): Form {
  return (value) =>
    isRecord(value) ? firstFlaw(Object.entries(forms).map(([name, form]) => [`.${name}`, form(value[name])])) : "";
}

/** All that `pickRing` relies on. */
const REPORT = record({
  ringkit: text,
  machine: record({ processor: text, cores: count, system: text, runtime: text }),
  rings: list(
    record({
      name: text,
      source: text,
      origin: oneOf(["reference", "user", "comparison", "ceiling"]),
      failure: optional(text),
      profile: optional(
        record({
          threads: trait("threads"),
          layout: trait("layout"),
          elements: list(trait("element")),
          channels: optional(list(count)),
          realtime: flag,
          realtimeWithout: optional(list(text)),
          isQueue: flag,
          exactCapacity: flag,
          calls: list(text),
        }),
      ),
      check: optional(
        record({ verified: flag, verdict: text, checks: list(record({ stage: text, clause: text, status: text })) }),
      ),
    }),
  ),
  workloads: list(
    record({
      id: text,
      kind: oneOf(WORKLOAD_KINDS),
      element: oneOf(NUMERIC_ELEMENTS),
      layout: trait("layout"),
      channels: count,
      capacity: count,
      chunk: (value) => (value === "random" || value === "pool" ? undefined : count(value)),
    }),
  ),
  cells: list(
    record({ ring: text, workload: text, figure: optional(record({ median: amount, low: amount, high: amount })) }),
  ),
});

/** Reads what `ringkit bench --json` wrote. Anything else is an `InputError` that says what it is. */
export function readBenchReport(path: string): BenchReport {
  const remedy = "Write one with: ringkit bench --json > FILE";
  const report = readStoredJson(path, BENCH_VERSION);
  if (report.kind !== "bench") {
    const maker = "seed" in report ? "check" : "pick" in report && "pick";
    const what = maker ? `is a report of \`ringkit ${maker}\`, not of \`ringkit bench\`` : "is not a benchmark report";
    throw new InputError(`${path} ${what}. ${remedy}`);
  }
  const flaw = REPORT(report);
  if (flaw !== undefined) throw new InputError(`${path} is damaged at "${flaw.slice(1)}". ${remedy}`);
  return report as unknown as BenchReport;
}
