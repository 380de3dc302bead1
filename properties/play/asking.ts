import { showFormat } from "../../core/trace.js";
import type { Gives } from "../../spec/call-spec.js";
import { noJudge } from "../../spec/judged.js";
import { countOf, type Op, peerOf, sideOf } from "../../spec/op.js";
import { Mismatch, requireType } from "./mismatch.js";
import type { Player, Session } from "./session.js";
import { situation, withQueued, withRoom } from "./wording.js";

/** Far longer than the guard waits, so that a wait which sleeps on a count that is there shows as a hang. */
const PATIENT_MS = 30_000;

/** What a call was wrong to answer, and in what state. */
function explain(session: Session, op: Op): string {
  const { model, step } = session;
  const { effect, clause } = step.call;
  const side = sideOf(op);
  const gave = `the ${side}'s ${effect === "wait" ? `wait for ${countOf(op)}` : op.op} gave ${step.result}`;
  if (effect === "closed")
    return `the ${peerOf(side)} has ${model.hasClosed(peerOf(side)) ? "" : "not "}closed, but ${gave}`;
  if (clause === "lock.timeout") return `${gave}, though the lock was free for its last call`;
  if (!step.call.isInverted) return `${situation(session, op)}, ${gave}`;
  // It was asked whether there is nothing: no room, or nothing queued.
  const isAboutRoom = step.call.asksAbout === "room" && !model.hasLengths;
  return `${isAboutRoom ? withRoom(session) : withQueued(session, side === "producer" ? model.backlog : model.queued(op))}, ${gave}`;
}

function requireFormat({ step, model }: Session): void {
  const [given, due] = [showFormat(step.result), showFormat(model.format)];
  step.show = () => given;
  if (given === due) return;
  const { channels, sampleRate } = model.format;
  throw new Mismatch({
    clause: "format.discards",
    message: `${step.op.op} gave ${given}, where the consumer had chosen ${due}`,
    expected: due,
    assertion: `assert.deepEqual([result.channels, result.sampleRate], [${channels}, ${sampleRate}]);`,
  });
}

function requireAnswer(session: Session, op: Op, type: "count" | "boolean"): void {
  const { model, step } = session;
  requireType(op.op, step.result, type);
  session.require(model.results(op), step.call.clause ?? "call.result", () => explain(session, op));
}

/** The judge of each type of result. Those that have none here need a player of their own. */
const JUDGES: Readonly<Record<Gives, ((session: Session, op: Op) => void) | undefined>> = {
  count: (session, op) => requireAnswer(session, op, "count"),
  boolean: (session, op) => requireAnswer(session, op, "boolean"),
  format: requireFormat,
  // What it did shows in the calls after it.
  nothing: () => {},
  length: undefined,
  value: undefined,
  chunk: undefined,
  time: undefined,
};

/** A call that carries no data. */
export const ask: Player = (session, op) => {
  const { model, step } = session;
  const { gives, effect } = step.call;
  const judgeResult = JUDGES[gives];
  if (!judgeResult) throw noJudge(step.call);
  if (effect === "wait") {
    const canWait = step.phase === "waits" || (op.patient && countOf(op) <= model.amount(op).least);
    step.timeoutMs = canWait ? (op.endless ? Infinity : PATIENT_MS) : 0;
  }
  return {
    given: { count: countOf(op), timeoutMs: step.timeoutMs, format: op.format && model.formatOf(op) },
    judge() {
      judgeResult(session, op);
      return 0;
    },
  };
};

export const skip: Player = (session, op) => ({
  given: { count: op.count ?? (session.step.call.staysInBlock ? undefined : 1) },
  judge() {
    const { model, step } = session;
    requireType(op.op, step.result, "count");
    session.require(
      model.results(op),
      step.call.clause ?? "skip.exact",
      () => `${withQueued(session, model.queued(op))}, ${op.op}(${op.count ?? ""}) said that it dropped ${step.result}`,
    );
    session.isOver = model.losesMessages;
    return step.result as number;
  },
});
