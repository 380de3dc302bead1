import { literal, type WrongSample } from "../../core/data/values.js";
import { showSample } from "../../core/trace.js";
import type { ClauseId } from "../../spec/clauses.js";
import { layoutOf } from "../../spec/layouts.js";
import { callOf, type Op, sideOf } from "../../spec/op.js";
import { counted, grouped } from "../../spec/phrases.js";
import type { CallersArray, Difference } from "./arrays.js";
import type { Departure } from "./mismatch.js";
import type { Session } from "./session.js";

/** `with 3 elements queued`. */
export function withQueued(session: Session, queued: number): string {
  if (session.ring.delay) return "in a delay";
  return queued === 0 ? "with nothing queued" : `with ${counted(queued, session.unit)} queued`;
}

/** `with room for 3`. */
export function withRoom(session: Session): string {
  const { least, most } = session.model.room();
  if (session.model.isStale) return "after a change of format";
  if (most === Infinity) return withQueued(session, session.model.backlog);
  if (most === 0) return "with no room left";
  return `with room for ${least < most ? `${grouped(least)} to ` : ""}${counted(most, session.unit)}`;
}

/** What the side of an op has. */
export function situation(session: Session, op: Op): string {
  const isAboutRoom = sideOf(op) === "producer" && !session.model.hasLengths;
  return isAboutRoom ? withRoom(session) : withQueued(session, session.model.queued(op));
}

/** The clause that a put or a take of `count` frames breaks by moving another number. */
export function countClause({ ring, model }: Session, op: Op, count: number): ClauseId {
  const { effect, clause, isBasic } = callOf(op);
  if (effect === "put" && model.isStale) return "format.refuses";
  if (clause && !isBasic) return clause;
  if (effect !== "put") return count <= model.queued(op) ? "read.count" : `short.${ring.whenShort}`;
  const room = ring.whenFull === "grow" ? model.capacity - model.backlog : model.room().most;
  return count <= room ? "write.count" : `full.${ring.whenFull}`;
}

/** Where a wrong sample came from, to follow it in a sentence. */
function provenance(session: Session, wrong: WrongSample, due: number): string {
  const origin = session.samples.origin(wrong.actual, session.next);
  if (wrong.actual === session.samples.sourceFiller) return ", which was in a source but no part of its write,";
  if (due < 0) return "";
  if (!origin) return ", which was never written,";
  if (origin.channel !== wrong.channel) return `, a sample of channel ${origin.channel},`;
  if (origin.frame < due) return ", an older value,";
  const isQueued = session.model.queueOf(session.step.op).frames().includes(origin.frame);
  return isQueued ? ", which was written later," : ", which is not queued,";
}

/** Says what is wrong with a sample that came out. `due` is the number of the frame that should have. */
export function wrongSample(session: Session, wrong: WrongSample, due: number): Pick<Departure, "clause" | "message"> {
  const { op, call, shape } = session.step;
  const where = shape.channels > 1 ? ` in channel ${wrong.channel}` : "";
  const origin = session.samples.origin(wrong.actual, session.next);
  const isInWrongChannel = due >= 0 && origin?.frame === due && origin.channel !== wrong.channel;
  const message =
    call.carrier === "array" && wrong.actual === session.samples.targetFiller
      ? `${op.op} counted ${session.unit} ${wrong.frame} but left it unwritten${where}, where ${showSample(wrong.expected)} was due`
      : `${op.op} gave ${showSample(wrong.actual)}${provenance(session, wrong, due)} where ${showSample(wrong.expected)} was due${where}`;
  return { clause: isInWrongChannel ? "frame.whole" : "order.fifo", message };
}

/** Fails unless the spot holds what it should. One past the end of a plain array should hold nothing. */
export function assertSpot({ shape }: CallersArray, { plane, index, expected }: Difference): string {
  const array = `array${layoutOf(shape).isList ? `[${plane}]` : ""}`;
  return expected === undefined
    ? `assert.ok(!(${index} in ${array}));`
    : `assert.equal(${array}[${index}], ${literal(expected)});`;
}
