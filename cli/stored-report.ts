import { isRecord } from "../harness/load/fields.js";
import { readStoredJson } from "../harness/stored-json.js";
import { MARKS } from "../report/style.js";
import { InputError } from "../spec/errors.js";
import { type CheckReport, REPORT_VERSION } from "../spec/results.js";

/** A type's name; the allowed values; a list of one form; or an object, with `?` after a field that may be absent. */
type Form = string | Set<string> | [Form] | { readonly [field: string]: Form };

const STATUS = new Set(Object.keys(MARKS));
const LOCATION: Form = { file: "string", line: "number" };
const TRACE: Form = {
  kind: new Set(["calls", "schedule"]),
  setup: "string",
  "calls?": [{ call: "string", "actual?": "string", "expected?": "string" }],
  "queue?": { capacity: "number", size: "number", oldest: ["string"] },
  "threads?": ["string"],
  "rows?": [{ thread: "number", depth: "number", text: "string", "location?": LOCATION }],
};
const CHECK: Form = {
  stage: "string",
  clause: "string",
  status: STATUS,
  message: "string",
  "variant?": "string",
  "replay?": "string",
  "regression?": "string",
  "location?": LOCATION,
  "trace?": TRACE,
};
const REPORT: Form = {
  seed: "number",
  effort: "string",
  "shard?": { index: "number", count: "number" },
  "errors?": ["string"],
  rings: [
    {
      name: "string",
      source: "string",
      verdict: STATUS,
      verified: "boolean",
      notRun: ["string"],
      "variantsNotRun?": ["string"],
      "notChecked?": [{ name: "string", side: "string", reason: "string", nearest: "string" }],
      "adapter?": "string",
      stages: [{ stage: "string", status: STATUS, seconds: "number", summary: "string" }],
      checks: [CHECK],
    },
  ],
};

/** The path of the first part of `value` that does not have its form. */
function misfit(value: unknown, form: Form, path: string): string | undefined {
  if (typeof form === "string") return typeof value === form ? undefined : path;
  if (form instanceof Set) return form.has(value as string) ? undefined : path;
  if (Array.isArray(form)) {
    return Array.isArray(value)
      ? value.map((item, index) => misfit(item, form[0], `${path}[${index}]`)).find(Boolean)
      : path;
  }
  if (!isRecord(value)) return path;
  return Object.entries(form)
    .map(([key, part]) => {
      const field = key.replace("?", "");
      return field !== key && value[field] === undefined ? undefined : misfit(value[field], part, `${path}.${field}`);
    })
    .find(Boolean);
}

/** Reads what `check --json` or `stress --json` wrote. Fields that a later release added are kept. */
export function readCheckReport(path: string): CheckReport {
  const stored = readStoredJson(path, REPORT_VERSION);
  const wrong = misfit(stored, REPORT, "");
  if (wrong) {
    throw new InputError(
      `${path} is not a report of ringkit check, or is damaged: "${wrong.slice(1)}" is missing or wrong.`,
    );
  }
  return stored as unknown as CheckReport;
}
