import { showSample } from "../../core/trace.js";
import { planesOf } from "../../spec/chunks.js";
import type { RecordCopier } from "../../spec/contract.js";
import { layoutOf } from "../../spec/layouts.js";
import { isAllowed, truth } from "../../spec/model/allowed.js";
import { timeOf } from "../../spec/model/time.js";
import { countOf, type Op } from "../../spec/op.js";
import { counted, grouped, showValue } from "../../spec/phrases.js";
import { pushesSamples } from "../../spec/subject.js";
import { listLiteral } from "../explain/literals.js";
import { type CallersArray, rangeOf } from "./arrays.js";
import { Mismatch, requireType } from "./mismatch.js";
import type { Player, Session } from "./session.js";
import { assertSpot, countClause, withRoom } from "./wording.js";

/** Checks that a source is as it was, and then overwrites it if the op says so. */
export function finishWithSource(session: Session, source: CallersArray, frames: readonly number[]): void {
  const changed = source.differenceFrom(frames) ?? source.touchedOutside(frames.length);
  if (changed && !session.ignored.has("source.untouched")) {
    const [before, after] = [showSample(changed.expected), showSample(changed.actual)];
    throw new Mismatch({
      clause: "source.untouched",
      message: `${session.step.op.op} changed ${before} to ${after} in the array that it was given`,
      expected: "the source as it was",
      actual: `${session.step.result}, and the source has ${after} in place of ${before}`,
      assertion: assertSpot(source, changed),
    });
  }
  if (session.step.op.reuse) source.load([]);
}

/** Insists that the current put of `count` frames said what the model allows. Returns how many it took. */
export function requireTaken(session: Session, op: Op, count: number): number {
  const { step, model, unit, ring } = session;
  const allowed = model.results(op);
  const clause = countClause(session, op, count);
  if (model.isStale) session.tested.add(clause);
  if (step.call.gives === "count") {
    const taken = step.result as number;
    requireType(op.op, taken, "count");
    session.require(allowed, step.shape.channels > 1 && taken % 1 > 0 ? "frame.whole" : clause, () => {
      const took = Number.isInteger(taken) ? grouped(taken) : taken;
      return `${withRoom(session)}, a write of ${counted(count, unit)} said that it took ${took}`;
    });
    return taken;
  }
  if (ring.delay) step.result = Boolean(step.result);
  requireType(op.op, step.result, "boolean");
  const what = step.call.carrier === "value" ? ["one more", `the ${unit}`] : [counted(count, unit)];
  session.require(
    truth(isAllowed(allowed, count), count > 0 && isAllowed(allowed, 0)),
    clause,
    () => `${withRoom(session)}, ${op.op} ${step.result ? `accepted ${what[0]}` : `refused ${what.at(-1)}`}`,
  );
  return step.result ? count : 0;
}

export const putArray: Player = (session, op) => {
  const count = countOf(op);
  const frames = session.takeFrames(count, op.value);
  const source = session.arrayFor(count, frames);
  const time = timeOf(op);
  return {
    given: { chunk: source.chunk, time, ...rangeOf(op) },
    judge() {
      const taken = requireTaken(session, op, count);
      finishWithSource(session, source, frames);
      // The caller's objects are the caller's again.
      if (time) time.sampleTime = time.hostTime = -1;
      return taken;
    },
  };
};

export const putValue: Player = (session, op) => {
  const frames = session.takeFrames(1, op.value);
  const source = pushesSamples(session.ring, session.step.shape.channels) ? undefined : session.arrayFor(1, frames);
  return {
    given: { value: source ? source.chunk : session.samples.sample(frames[0], 0) },
    judge() {
      const taken = requireTaken(session, op, 1);
      if (source) finishWithSource(session, source, frames);
      return taken;
    },
  };
};

export const putRecords: Player = (session, op) => {
  const { shape } = session.step;
  const frames = session.takeFrames(countOf(op), op.value);
  const asked: number[] = [];
  const callback: RecordCopier = (storage, offset, index) => {
    asked.push(index);
    session.samplesOf(frames[index]).forEach((sample, field) => {
      const [plane, at] = layoutOf(shape).isList ? [field, offset] : [0, offset + field];
      planesOf(shape, storage)[plane][at] = sample;
    });
  };
  return {
    given: { count: frames.length, callback },
    judge() {
      const taken = requireTaken(session, op, frames.length);
      const due = [...frames.keys()].slice(0, taken);
      if (`${asked}` === `${due}`) return taken;
      throw new Mismatch({
        clause: "records.copied",
        message: `${op.op} called its copier for records ${showValue(asked)}, where ${showValue(due)} were due`,
        expected: `${taken}, with one call for each`,
        assertion: `assert.deepEqual(asked, ${listLiteral(due)});`,
      });
    },
  };
};
