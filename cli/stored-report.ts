import { isRecord } from "../harness/load/fields.js";
import { readStoredJson } from "../harness/stored-json.js";
import { MARKS } from "../report/style.js";
import { InputError } from "../spec/errors.js";
import { isWhole } from "../spec/is-whole.js";
import { type CheckReport, MAX_SHARDS, REPORT_VERSION, type RingResult, worstStatus } from "../spec/results.js";
import { withVerdict } from "./judge.js";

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
  "ringkit?": "string",
  "seconds?": "number",
  "workers?": "number",
  "interrupted?": "boolean",
  "errors?": ["string"],
  rings: [
    {
      name: "string",
      source: "string",
      "fingerprint?": "string",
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

/** The field of a ring that does not follow from its checks, as when some of them have been lost. */
function contradictionIn(ring: RingResult, isWholeRun: boolean): string | undefined {
  const statusOf = (stage: string) =>
    worstStatus(ring.checks.flatMap((one) => (one.stage === stage ? one.status : [])));
  const wrongStage = ring.stages.findIndex(({ stage, status }) => status !== statusOf(stage));
  const due = withVerdict(ring, isWholeRun);
  if (ring.verdict !== due.verdict) return "verdict";
  if (ring.verified && !due.verified) return "verified";
  return wrongStage < 0 ? undefined : `stages[${wrongStage}].status`;
}

/** What a report of the right form says that no run can have written. */
function damageIn({ shard = { index: 1, count: 1 }, rings }: CheckReport): string | undefined {
  if (!isWhole(shard.count, 1, MAX_SHARDS) || !isWhole(shard.index, 1, shard.count))
    return `there is no shard ${shard.index} of ${shard.count}`;
  const fields = rings.map((ring) => contradictionIn(ring, shard.count === 1));
  const index = fields.findIndex(Boolean);
  return index < 0 ? undefined : `"rings[${index}].${fields[index]}" does not follow from that ring's checks`;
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
  const report = stored as unknown as CheckReport;
  const damage = damageIn(report);
  if (damage) throw new InputError(`${path} is damaged: ${damage}. Write it again.`);
  return report;
}
