import type { ClauseId } from "../../spec/clauses.js";
import { counted, showValue } from "../../spec/phrases.js";
import { type Call, countOf } from "../calls.js";
import { literal } from "../../core/data/values.js";
import type { CallersArray, Difference } from "./arrays.js";
import { Mismatch, requireType } from "./mismatch.js";
import type { Session } from "./session.js";
import { assertSpot, SHOWN, showFrame, showFrames, showSample, withQueued, wrongSample } from "./wording.js";
import { rangeOf } from "./writing.js";

function clauseFor(session: Session, count: number): ClauseId {
  return count <= session.oracle.queued(session.step.call)
    ? "read.count"
    : (`short.${session.ring.whenShort}` as ClauseId);
}

function wrongData(session: Session, target: CallersArray, due: readonly number[], wrong: Difference): Mismatch {
  return new Mismatch({
    ...wrongSample(session, wrong, due[wrong.frame]),
    expected: showFrames(due.length, (index) => session.samples.frame(due[index]), wrong.frame),
    actual: showFrames(due.length, (index) => target.frameAt(index), wrong.frame),
    assertion: assertSpot(session, wrong),
  });
}

function checkRestOfTarget(session: Session, target: CallersArray, given: number): void {
  const pads = session.ring.whenShort === "pad";
  const unpadded = pads ? target.unpadded(given) : undefined;
  if (unpadded) {
    const held = unpadded.actual === target.filler ? "as it was" : `holding ${showSample(unpadded.actual)}`;
    throw new Mismatch({
      clause: "short.pad",
      message: `read gave ${counted(given, session.unit)}, and left ${session.unit} ${unpadded.frame} of the target ${held}`,
      expected: "zeros in the rest of the target",
      actual: `${given}, and the target is ${showFrames(target.count, (index) => target.frameAt(index), unpadded.frame)}`,
      assertion: assertSpot(session, unpadded),
    });
  }
  const touched = session.ignored.has("read.bounds") ? undefined : target.touchedOutside(pads ? target.count : given);
  if (touched) {
    const isInside = touched.frame >= 0 && touched.frame < target.count;
    const outside = `${touched.frame < 0 ? "before" : "after"} the part that it was to fill`;
    const where = isInside ? `to ${session.unit} ${touched.frame} of the target` : outside;
    throw new Mismatch({
      clause: "read.bounds",
      message: `read gave ${counted(given, session.unit)}, but also wrote ${showSample(touched.actual)} ${where}`,
      expected: `${given}, and nothing else touched`,
      actual: `${given}, and wrote ${showSample(touched.actual)} ${where}`,
      assertion:
        touched.expected === undefined
          ? `assert.ok(!(${touched.index} in array${session.ring.layout === "planar" ? `[${touched.lane}]` : ""}));`
          : assertSpot(session, touched),
    });
  }
}

export function read(session: Session, call: Call): void {
  const { oracle, step } = session;
  const [count, reader] = [countOf(call), oracle.readerOf(call)];
  const target = session.arrayFor(count, []);
  const given = session.invoke(target.chunk, ...rangeOf(call)) as number;
  requireType("read", given, "number");
  const due = oracle.model.contents(reader, oracle.model.gives(count, reader));
  session.require(
    { values: [due.length] },
    clauseFor(session, count),
    () => `${withQueued(session, oracle.queued(call))}, a read of ${count} said that it gave ${given}`,
  );
  const wrong = target.differenceFrom(due);
  if (wrong) throw wrongData(session, target, due, wrong);
  checkRestOfTarget(session, target, given);
  step.frames = due.length > SHOWN ? due.slice(0, SHOWN) : due;
  if (call.reuse) target.load([]);
  oracle.model.skip(given, reader);
}

/** The samples of what `pop`, `peek` or `at` gave, if it has the form of a frame. */
function samplesOf({ ring, current }: Session, result: unknown): ArrayLike<unknown> | undefined {
  const { channels } = current.open.shape;
  const isList = ring.layout !== "stream" && (Array.isArray(result) || ArrayBuffer.isView(result));
  if (isList && (result as unknown[]).length === channels) return result as unknown[];
  return channels === 1 ? [result] : undefined;
}

/** Whether what `pop`, `peek` or `at` gave is this frame. */
export function isFrame(session: Session, result: unknown, frame: number): boolean {
  if (session.ring.layout === "stream") return Object.is(result, session.samples.sample(frame, 0));
  const samples = samplesOf(session, result);
  return (
    samples !== undefined && session.samples.frame(frame).every((due, channel) => Object.is(samples[channel], due))
  );
}

/** Insists that the current call gave this frame, or `undefined` if there is none. */
export function requireFrame(session: Session, frame: number | undefined, clause?: ClauseId): void {
  const { call, result } = session.step;
  if (frame === undefined ? result === undefined : isFrame(session, result, frame)) {
    if (frame !== undefined) session.step.frames = [frame];
    return;
  }
  if (result instanceof Promise) requireType(call.op, result, "value");
  const name = call.op === "at" ? `at(${call.index ?? 0})` : call.op;
  const gave = `${withQueued(session, session.oracle.queued(call))}, ${name} gave ${showValue(result)}`;
  if (frame === undefined) {
    const assertion = "assert.equal(result, undefined);";
    throw new Mismatch({ clause: clause ?? clauseFor(session, 1), message: gave, expected: "undefined", assertion });
  }
  const due = session.samples.frame(frame);
  const samples = result === undefined ? undefined : samplesOf(session, result);
  const channel = due.findIndex((sample, index) => !Object.is(samples?.[index], sample));
  const found = samples
    ? wrongSample(session, { expected: due[channel], actual: samples[channel], channel, frame: 0 }, frame)
    : ({ clause: result === undefined ? "read.count" : "frame.whole", message: gave } as const);
  throw new Mismatch({
    clause: clause ?? found.clause,
    message: found.message,
    expected: showFrame(due),
    assertion:
      session.ring.layout === "stream"
        ? `assert.equal(result, ${literal(due[0])});`
        : `assert.deepEqual(result?.length === undefined ? [result] : [...result], [${due.map(literal).join(", ")}]);`,
  });
}

export function pop(session: Session, call: Call): void {
  const reader = session.oracle.readerOf(call);
  session.invoke();
  requireFrame(session, session.oracle.model.at(0, reader));
  session.oracle.model.skip(1, reader);
}

export function skip(session: Session, call: Call): void {
  const { oracle, ring } = session;
  const [count, queued] = [countOf(call), oracle.queued(call)];
  const skipped = session.invoke(count) as number;
  requireType("skip", skipped, "number");
  const most = Math.min(count, queued);
  const mayBeLost = ring.layout === "messages" && ring.whenFull === "overwrite";
  session.require(
    {
      span: { least: mayBeLost ? 0 : most, most },
      values: count > queued && ring.whenShort === "reject" ? [0] : [],
    },
    "skip.exact",
    () => `${withQueued(session, queued)}, skip(${count}) said that it dropped ${skipped}`,
  );
  oracle.model.skip(skipped, oracle.readerOf(call));
  session.isOver = mayBeLost;
}
