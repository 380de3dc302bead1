import type { ClauseId } from "../../spec/clauses.js";
import { counted, grouped } from "../../spec/phrases.js";
import { type Call, countOf } from "../calls.js";
import type { CallersArray } from "./arrays.js";
import { type Allowed, Mismatch, requireType } from "./mismatch.js";
import type { Session } from "./session.js";
import { assertSpot, showSample, withRoom } from "./wording.js";

/** The arguments that follow the array. */
export function rangeOf(call: Call): number[] {
  if (call.offset === undefined) return [];
  return call.after === undefined ? [call.offset] : [call.offset, countOf(call)];
}

/** How many of `count` frames the ring may say that it took. */
function mayTake({ ring, oracle }: Session, count: number): Allowed {
  const { least, most } = oracle.room();
  if (ring.whenFull === "overwrite") return { values: [count, Math.min(count, oracle.model.capacity)] };
  if (ring.whenFull === "partial") return { span: { least: Math.min(count, least), most: Math.min(count, most) } };
  return { values: [...(count <= most ? [count] : []), ...(count > least ? [0] : [])] };
}

function clauseFor({ ring, oracle }: Session, count: number): ClauseId {
  return count <= oracle.room().most ? "write.count" : (`full.${ring.whenFull}` as ClauseId);
}

/** Checks that a source is as it was, and then overwrites it if the call says so. */
export function finishWithSource(session: Session, source: CallersArray, frames: readonly number[]): void {
  const changed = source.differenceFrom(frames) ?? source.touchedOutside(frames.length);
  if (changed && !session.ignored.has("source.untouched")) {
    const [before, after] = [showSample(changed.expected), showSample(changed.actual)];
    throw new Mismatch({
      clause: "source.untouched",
      message: `${session.step.call.op} changed ${before} to ${after} in the array that it was given`,
      expected: "the source as it was",
      actual: `${session.step.result}, and the source has ${after} in place of ${before}`,
      assertion: assertSpot(session, changed),
    });
  }
  if (session.step.call.reuse) source.load([]);
}

export function write(session: Session, call: Call): void {
  const count = countOf(call);
  const frames = session.takeFrames(count, call.value);
  const source = session.arrayFor(count, frames);
  const taken = session.invoke(source.chunk, ...rangeOf(call)) as number;
  requireType("write", taken, "number");
  const isCut = session.current.open.shape.channels > 1 && taken % 1 > 0;
  session.require(mayTake(session, count), isCut ? "frame.whole" : clauseFor(session, count), () => {
    const took = Number.isInteger(taken) ? grouped(taken) : taken;
    return `${withRoom(session)}, a write of ${counted(count, session.unit)} said that it took ${took}`;
  });
  finishWithSource(session, source, frames);
  session.oracle.model.append(frames, session.ring.whenFull === "overwrite" ? count : taken);
}

/** Whether `push` takes a sample, and not an array with one for each channel. */
export function pushesSamples({ ring, current }: Session): boolean {
  return ring.layout === "stream" || (ring.offers.bareFrames && current.open.shape.channels === 1);
}

export function push(session: Session, call: Call): void {
  const frames = session.takeFrames(1, call.value);
  const source = pushesSamples(session) ? undefined : session.arrayFor(1, frames);
  const isTaken = session.invoke(source ? source.chunk : session.samples.sample(frames[0], 0));
  requireType("push", isTaken, "boolean");
  const { least, most } = session.oracle.room();
  const overwrites = session.ring.whenFull === "overwrite";
  const values = overwrites || least > 0 ? [true] : most > 0 ? [true, false] : [false];
  session.require(
    { values },
    most > 0 ? "write.count" : (`full.${session.ring.whenFull}` as ClauseId),
    () => `${withRoom(session)}, push ${isTaken ? "accepted one more" : `refused the ${session.unit}`}`,
  );
  if (source) finishWithSource(session, source, frames);
  if (isTaken) session.oracle.model.append(frames);
}
