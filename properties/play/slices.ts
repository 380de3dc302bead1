import { literal } from "../../core/data/values.js";
import { canMake } from "../../core/scenario.js";
import { SHOWN, showFrames } from "../../core/trace.js";
import { type Chunk, frameAt } from "../../spec/chunks.js";
import { callOf, countOf, type Op, peerOf, sideOf } from "../../spec/op.js";
import { type Departure, Mismatch, requireType } from "./mismatch.js";
import type { Invocation, Player, Session } from "./session.js";
import { mayHandOut, SliceHandler } from "./slice-handler.js";
import { situation, wrongSample } from "./wording.js";

/** Whether the callback of this call asks the other side what is available. */
export function watches({ ring }: Session, op: Op): boolean {
  return op.watch === true && canMake(ring, { op: "available", side: peerOf(sideOf(op)) });
}

/** Gives a check, for use inside the callback, that the other side has seen nothing of the call. */
function watcher(session: Session, op: Op): () => Departure | undefined {
  const { model, current, ring } = session;
  const isWrite = callOf(op).effect === "put";
  const isVague = model.isFlushing || ring.whenFull === "overwrite" || model.readers[0] !== 0;
  if (!watches(session, op) || isVague || model.hasClosed("producer")) return () => undefined;
  const before = isWrite ? model.queued() : model.room().most;
  const peer = (isWrite ? current.open.consumers : current.open.producers)[0];
  return () => {
    const seen = peer.available?.() as number;
    if (!(seen > before)) return undefined;
    return {
      clause: "slices.one-publish",
      message: `while ${op.op} was still in its callback, the other side's available had gone from ${before} to ${seen}`,
      expected: `the other side to see ${before} throughout`,
      actual: `the other side saw ${seen}`,
      assertion: `assert.ok(slices.every(({ peerSaw }) => peerSaw <= ${before}));`,
    };
  };
}

function checkAllWasOffered(session: Session, op: Op, { handled, handedOut }: SliceHandler): void {
  const { least, mayRefuse } = mayHandOut(session, op);
  const due = Math.min(least, countOf(op));
  if (handled >= due || (handedOut === 0 && mayRefuse)) return;
  const clause = handedOut === 0 ? "slices.exact" : "slices.all";
  if (clause === "slices.all" && session.ignored.has(clause)) return;
  throw new Mismatch({
    clause,
    message: `${situation(session, op)}, ${op.op} handed out ${handedOut === 0 ? "nothing" : `only ${handedOut}`}`,
    expected: String(due),
    assertion: `assert.ok(result >= ${due});`,
  });
}

function invocationOf(session: Session, op: Op, handler: SliceHandler): Invocation {
  session.step.slices = handler.lengths;
  return {
    given: { callback: handler.callback, max: op.max },
    judge() {
      const { handled, handedOut, departure } = handler;
      const moved = session.step.result;
      if (departure) throw new Mismatch(departure);
      requireType(op.op, moved, "count");
      session.require(
        { values: [handled] },
        handled < handedOut ? "slices.stop" : "slices.exact",
        () => `the callback handled ${handled} of ${handedOut}, but ${op.op} said that it moved ${moved}`,
      );
      checkAllWasOffered(session, op, handler);
      if (callOf(op).effect === "take") session.step.frames = session.model.due(op, Math.min(handled, SHOWN));
      return handled;
    },
  };
}

export const putSlices: Player = (session, op) => {
  const frames = session.takeFrames(countOf(op), op.value);
  const watch = watcher(session, op);
  const handler = new SliceHandler(session, op, (slice, count, done) => {
    session.samples.fill(session.step.shape, slice, frames.slice(done, done + count));
    return watch();
  });
  return invocationOf(session, op, handler);
};

/** The first sample of a slice that is not that of the frames `due`. */
function departureIn(session: Session, slice: Chunk, due: readonly number[], done: number): Departure | undefined {
  const { shape } = session.step;
  const wrong = session.samples.differenceFrom(shape, slice, due);
  return (
    wrong && {
      ...wrongSample(session, wrong, due[wrong.frame]),
      expected: showFrames(due.length, (index) => session.samplesOf(due[index]), wrong.frame),
      actual: `a slice of ${showFrames(due.length, (index) => frameAt(shape, slice, index), wrong.frame)}`,
      assertion: `assert.equal(seen[${(done + wrong.frame) * shape.channels + wrong.channel}], ${literal(wrong.expected)});`,
    }
  );
}

export const takeSlices: Player = (session, op) => {
  const due = session.model.due(op, countOf(op));
  const watch = watcher(session, op);
  const handler = new SliceHandler(
    session,
    op,
    (slice, count, done) => departureIn(session, slice, due.slice(done, done + count), done) ?? watch(),
  );
  return invocationOf(session, op, handler);
};
