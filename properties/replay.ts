import { OutOfTime } from "../core/guard.js";
import { damaged, readRecord } from "../core/replay/fields.js";
import { RECORD_SHAPES } from "../core/replay/records.js";
import { findClause } from "../spec/clauses.js";
import type { Json } from "../spec/results.js";
import type { Finding, StageContext } from "../spec/stage.js";
import { Blamer, HARMLESS } from "./blame/blame.js";
import { checkDestroy, DESTROY_CLAUSE } from "./destroy.js";
import { findingOf } from "./explain/finding.js";
import { traceSoFar } from "./explain/trace.js";
import { checkRelease, RELEASE_CLAUSE } from "./release.js";
import { Runner } from "./runner.js";

/** Runs one stored failure again. */
export async function replay(context: StageContext, id: string, record: Json): Promise<Finding> {
  const { ring } = context;
  const clause = findClause(id)?.id;
  if (!clause) throw damaged("clause", id);
  const scenario = readRecord(RECORD_SHAPES.properties, record, ring);
  if (clause === RELEASE_CLAUSE) return checkRelease(ring, [scenario]);
  const mayCrash = findClause(id)?.stages.length === 0 || clause === "call.returns";
  const runner = new Runner(ring, {
    onBatch: () => context.progress("replaying"),
    onCall: mayCrash ? (session) => context.announce(record, () => traceSoFar(session)) : undefined,
  });
  for (const other of HARMLESS) if (other !== clause) runner.ignored.add(other);
  try {
    const failure = await runner.failureOf(scenario);
    const ofDestroying = !failure && ring.destroyRing ? checkDestroy(context, [scenario]) : [];
    const destroyed = ofDestroying.find((finding) => finding.clause === clause || finding.clause !== DESTROY_CLAUSE);
    if (destroyed) return destroyed;
    if (!failure) return { clause, status: "pass", message: "The run that failed now passes." };
    runner.isHasty = failure.departure.isHang === true;
    const blame = await new Blamer(runner).blame(failure);
    const cause = blame.clause === clause && blame.failure === failure ? blame.cause : undefined;
    return findingOf(context, { clause, failure, cause });
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
    return { clause, status: "incomplete", message: "The run was too slow to finish." };
  }
}
