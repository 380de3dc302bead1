import { findClause } from "../spec/clauses.js";
import { InputError } from "../spec/errors.js";
import { showValue } from "../spec/phrases.js";
import type { Json } from "../spec/results.js";
import type { Finding, StageContext } from "../spec/stage.js";
import type { Subject } from "../spec/subject.js";
import { Blamer, HARMLESS } from "./blame/blame.js";
import { type Call, countOf, OPS, offers, type Run } from "./calls.js";
import { findingOf } from "./explain/finding.js";
import { checkRelease, RELEASE_CLAUSE } from "./release.js";
import { OutOfTime, Runner } from "./runner.js";

const MOST_FRAMES = 2 ** 27;
const MOST_SIDES = 64;

type FieldTests = Readonly<Record<string, (value: unknown) => boolean>>;

const whole =
  (least: number, most = MOST_FRAMES) =>
  (value: unknown): boolean =>
    Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
const isBoolean = (value: unknown): boolean => typeof value === "boolean";

const RUN_FIELDS: FieldTests = {
  capacity: whole(1),
  channels: whole(1, MOST_SIDES),
  producers: whole(1, MOST_SIDES),
  consumers: whole(1, MOST_SIDES),
  calls: Array.isArray,
};

const CALL_FIELDS: FieldTests = {
  op: (value) => (OPS as readonly unknown[]).includes(value),
  side: (value) => value === "producer" || value === "consumer",
  index: whole(-MOST_FRAMES),
  ...Object.fromEntries(
    ["by", "count", "length", "capacity", "max", "offset", "after", "view", "value"].map((field) => [field, whole(0)]),
  ),
  reuse: isBoolean,
  watch: isBoolean,
  patient: isBoolean,
};

function damaged(problem: string): InputError {
  return new InputError(`The replay token is damaged: ${problem}. Copy it again from the report.`);
}

function checkFields(what: string, found: unknown, tests: FieldTests, required: readonly string[]): void {
  if (typeof found !== "object" || found === null) throw damaged(`${what} is ${showValue(found)}`);
  const fields = found as Record<string, unknown>;
  for (const field of new Set([...required, ...Object.keys(fields)])) {
    if (!Object.hasOwn(tests, field) || !tests[field](fields[field])) {
      throw damaged(`${what} has ${showValue(fields[field])} as its ${showValue(field)}`);
    }
  }
}

/** The run that a replay token spells out. */
export function parseRun(ring: Subject, payload: Json): Run {
  checkFields("its run", payload, RUN_FIELDS, ["capacity", "calls"]);
  const run = payload as Run;
  for (const call of run.calls) checkFields("a call", call, CALL_FIELDS, ["op"]);
  const framesOf = (call: Call): number => countOf(call) * (call.length ?? 1) + (call.offset ?? 0) + (call.after ?? 0);
  if (run.calls.some((call) => framesOf(call) * (run.channels ?? 1) > MOST_FRAMES))
    throw damaged("a call is too large");
  const missing = run.calls.find((call) => !offers(ring, call));
  if (!missing) return run;
  throw new InputError(`The replay token calls ${missing.op}, which this ring does not have. Check the ring afresh.`);
}

/** Runs one stored failure again. */
export async function replay(context: StageContext, id: string, payload: Json): Promise<Finding> {
  const clause = findClause(id)?.id;
  if (!clause) throw damaged(`it names ${showValue(id)}, which is no clause`);
  const run = parseRun(context.ring, payload);
  if (clause === RELEASE_CLAUSE) return checkRelease(context.ring, [run]);

  const runner = new Runner(context.ring, () => context.progress("replaying"));
  for (const other of HARMLESS) if (other !== clause) runner.ignored.add(other);
  try {
    const failure = await runner.failureOf(run);
    if (!failure) return { clause, status: "pass", message: "The run that failed now passes." };
    runner.isHasty = failure.departure.isHang === true;
    const verdict = await new Blamer(runner).blame(failure);
    const cause = verdict.clause === clause && verdict.failure === failure ? verdict.cause : undefined;
    return findingOf(context, { clause, failure, cause });
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    return { clause, status: "incomplete", message: "The run was too slow to finish." };
  }
}
