import { literal } from "../../core/data/values.js";
import { SHOWN, showFrame, showFrames, showSample } from "../../core/trace.js";
import type { ClauseId } from "../../spec/clauses.js";
import { layoutOf } from "../../spec/layouts.js";
import { isAllowed } from "../../spec/model/allowed.js";
import { SILENCE } from "../../spec/model.js";
import { countOf, type Op } from "../../spec/op.js";
import { counted, showValue } from "../../spec/phrases.js";
import { type CallersArray, type Difference, rangeOf } from "./arrays.js";
import { requireTime } from "./blocks.js";
import { Mismatch, requireType } from "./mismatch.js";
import type { Player, Session } from "./session.js";
import { assertSpot, countClause, withQueued, wrongSample } from "./wording.js";

/** A delay that starts dirty has been reported as such, and may still have the right length. */
function isExcused({ ring, ignored, samples, next }: Session, frame: number, actual: unknown): boolean {
  return (
    frame === SILENCE && ring.delay !== undefined && ignored.has("delay.starts-silent") && !samples.origin(actual, next)
  );
}

function wrongData(session: Session, target: CallersArray, due: readonly number[], wrong: Difference): Mismatch {
  return new Mismatch({
    ...wrongSample(session, wrong, due[wrong.frame]),
    expected: showFrames(due.length, (index) => session.samplesOf(due[index]), wrong.frame),
    actual: showFrames(due.length, (index) => target.frameAt(index), wrong.frame),
    assertion: assertSpot(target, wrong),
  });
}

function checkRestOfTarget(session: Session, target: CallersArray, given: number): void {
  const { unit, step } = session;
  const gave = `${step.op.op} gave ${counted(given, unit)}`;
  const pads = session.ring.whenShort === "pad";
  const unpadded = pads && step.call.isBasic ? target.unpadded(given) : undefined;
  if (unpadded) {
    const held = unpadded.actual === target.filler ? "as it was" : `holding ${showSample(unpadded.actual)}`;
    throw new Mismatch({
      clause: "short.pad",
      message: `${gave}, and left ${unit} ${unpadded.frame} of the target ${held}`,
      expected: "zeros in the rest of the target",
      actual: `${given}, and the target is ${showFrames(target.count, (index) => target.frameAt(index), unpadded.frame)}`,
      assertion: assertSpot(target, unpadded),
    });
  }
  const touched = session.ignored.has("read.bounds") ? undefined : target.touchedOutside(pads ? target.count : given);
  if (!touched) return;
  const isInside = touched.frame >= 0 && touched.frame < target.count;
  const outside = `${touched.frame < 0 ? "before" : "after"} the part that it was to fill`;
  const where = isInside ? `to ${unit} ${touched.frame} of the target` : outside;
  throw new Mismatch({
    clause: "read.bounds",
    message: `${gave}, but also wrote ${showSample(touched.actual)} ${where}`,
    expected: `${given}, and nothing else touched`,
    actual: `${given}, and wrote ${showSample(touched.actual)} ${where}`,
    assertion: assertSpot(target, touched),
  });
}

export const takeArray: Player = (session, op) => {
  const count = countOf(op);
  const target = session.arrayFor(count, []);
  const time = session.step.call.parameters.includes("time") ? { sampleTime: -1, hostTime: -1 } : undefined;
  return {
    given: { chunk: target.chunk, time, ...rangeOf(op) },
    judge() {
      const { model, step } = session;
      const given = step.result as number;
      requireType(op.op, given, "count");
      session.require(
        model.results(op),
        countClause(session, op, count),
        () => `${withQueued(session, model.queued(op))}, a read of ${count} said that it gave ${given}`,
      );
      const due = model.due(op, given);
      const wrong = target.differenceFrom(due, (frame, actual) => isExcused(session, frame, actual));
      if (wrong) throw wrongData(session, target, due, wrong);
      checkRestOfTarget(session, target, given);
      step.frames = due.length > SHOWN ? due.slice(0, SHOWN) : due;
      const isUnset = Number.isNaN(time?.sampleTime) && Number.isNaN(time?.hostTime);
      if (time) requireTime(session, isUnset ? undefined : time, given > 0 ? 0 : undefined, "time");
      if (op.reuse) target.load([]);
      return given;
    },
  };
};

/** The samples of what a call gave, if it has the form of a frame. */
function samplesIn({ ring, step }: Session, result: unknown): ArrayLike<unknown> | undefined {
  const { channels } = step.shape;
  const isList = layoutOf(ring).hasChannels && (Array.isArray(result) || ArrayBuffer.isView(result));
  if (isList && (result as unknown[]).length === channels) return result as unknown[];
  return channels === 1 ? [result] : undefined;
}

function isFrame(session: Session, result: unknown, frame: number): boolean {
  if (result !== undefined && isExcused(session, frame, samplesIn(session, result)?.[0])) return true;
  if (!layoutOf(session.ring).hasChannels) return Object.is(result, session.samples.sample(frame, 0));
  const samples = samplesIn(session, result);
  return samples !== undefined && session.samplesOf(frame).every((due, channel) => Object.is(samples[channel], due));
}

/** Insists that the current call gave this frame, or `undefined` if there is none. */
function requireFrame(session: Session, frame: number | undefined, clause?: ClauseId): void {
  const { op, result } = session.step;
  if (frame === undefined ? result === undefined : isFrame(session, result, frame)) {
    if (frame !== undefined) session.step.frames = [frame];
    return;
  }
  const name = op.index === undefined ? op.op : `${op.op}(${op.index})`;
  const gave = `${withQueued(session, session.model.queued(op))}, ${name} gave ${showValue(result)}`;
  if (frame === undefined) {
    const assertion = "assert.equal(result, undefined);";
    throw new Mismatch({
      clause: clause ?? countClause(session, op, 1),
      message: gave,
      expected: "undefined",
      assertion,
    });
  }
  const due = session.samplesOf(frame);
  const samples = result === undefined ? undefined : samplesIn(session, result);
  const channel = due.findIndex((sample, index) => !Object.is(samples?.[index], sample));
  const found = samples
    ? wrongSample(session, { expected: due[channel], actual: samples[channel], channel, frame: 0 }, frame)
    : ({ clause: result === undefined ? "read.count" : "frame.whole", message: gave } as const);
  throw new Mismatch({
    clause: clause ?? found.clause,
    message: found.message,
    expected: showFrame(due),
    assertion: layoutOf(session.ring).hasChannels
      ? `assert.deepEqual(result?.length === undefined ? [result] : [...result], [${due.map(literal).join(", ")}]);`
      : `assert.equal(result, ${literal(due[0])});`,
  });
}

export const takeValue: Player = (session, op) => ({
  given: {},
  judge() {
    const { model, step } = session;
    if (step.result === undefined && isAllowed(model.results(op), 0)) return 0;
    requireFrame(session, model.due(op, 1)[0], step.call.clause);
    return 1;
  },
});

/** The frame or the message that a look has to show. As with an array's `at`, a negative index may count from the newest. */
export function dueToLook(
  { model, step }: Session,
  op: Op,
  isIt: (result: unknown, frame: number) => boolean,
): number | undefined {
  const fromEnd = (op.index ?? 0) < 0 ? model.queueOf(op).at(model.queued(op) + (op.index ?? 0)) : undefined;
  return fromEnd !== undefined && isIt(step.result, fromEnd) ? fromEnd : model.due(op, 1)[0];
}

export const lookAtValue: Player = (session, op) => ({
  given: { index: op.index ?? 0 },
  judge() {
    requireFrame(
      session,
      dueToLook(session, op, (result, frame) => isFrame(session, result, frame)),
      session.step.call.clause,
    );
    return 0;
  },
});

/** Takes a whole frame, and gives one channel of it. */
export const takeSample: Player = (session, op) => {
  const { model, step } = session;
  const index = (op.index ?? 0) % (model.frameSize * step.shape.channels);
  return {
    given: { index },
    judge() {
      const frames = model.queued(op) < model.frameSize ? [] : model.due(op, model.frameSize);
      const due = frames.flatMap((frame) => session.samplesOf(frame))[index];
      if (Object.is(step.result, due)) return frames.length;
      throw new Mismatch({
        clause: "frames.channel",
        message: `${withQueued(session, model.queued(op))}, ${op.op}(${index}) gave ${showValue(step.result)}`,
        expected: showSample(due),
        assertion: `assert.equal(result, ${literal(due)});`,
      });
    },
  };
};
