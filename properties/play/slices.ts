import { type Chunk, getSample, setSample } from "../../spec/chunks.js";
import { type Call, countOf, offers, peerOf, sideOf } from "../calls.js";
import { frameNumbers, literal } from "../../core/data/values.js";
import { type Departure, Mismatch, requireType } from "./mismatch.js";
import type { Session } from "./session.js";
import { mayHandOut, SliceHandler } from "./slice-handler.js";
import { SHOWN, showFrames, withQueued, withRoom, wrongSample } from "./wording.js";

/** Whether the callback of this call asks the other side what is available. */
export function watches({ ring }: Session, call: Call): boolean {
  return call.watch === true && offers(ring, { op: "available", side: peerOf(sideOf(call)) });
}

/** Gives a check, for use inside the callback, that the other side has seen nothing of the call. */
function watcher(session: Session, call: Call): () => Departure | undefined {
  const { oracle, current, ring } = session;
  const isWrite = call.op === "writeSlices";
  const isVague = oracle.isFlushing || ring.whenFull === "overwrite" || oracle.readers[0] !== 0;
  if (!watches(session, call) || isVague || oracle.hasClosed("producer")) return () => undefined;
  const before = isWrite ? oracle.model.size() : oracle.room().most;
  const peer = (isWrite ? current.open.consumers : current.open.producers)[0];
  return () => {
    const seen = peer.available?.() as number;
    if (!(seen > before)) return undefined;
    return {
      clause: "slices.one-publish",
      message: `while ${call.op} was still in its callback, the other side's available had gone from ${before} to ${seen}`,
      expected: `the other side to see ${before} throughout`,
      actual: `the other side saw ${seen}`,
      assertion: `assert.ok(slices.every(({ peerSaw }) => peerSaw <= ${before}));`,
    };
  };
}

function checkAllWasOffered(session: Session, call: Call, { handled, handedOut }: SliceHandler): void {
  const { least, mayRefuse } = mayHandOut(session, call);
  const due = Math.min(least, countOf(call));
  if (handled >= due || (handedOut === 0 && mayRefuse)) return;
  const clause = handedOut === 0 ? "slices.exact" : "slices.all";
  if (clause === "slices.all" && session.ignored.has(clause)) return;
  const state = call.op === "writeSlices" ? withRoom(session) : withQueued(session, session.oracle.queued(call));
  throw new Mismatch({
    clause,
    message: `${state}, ${call.op} handed out ${handedOut === 0 ? "nothing" : `only ${handedOut}`}`,
    expected: String(due),
    assertion: `assert.ok(result >= ${due});`,
  });
}

/** Makes a slice call, and returns how many frames it moved. */
function callWith(session: Session, call: Call, handler: SliceHandler): number {
  session.step.slices = handler.lengths;
  const moved = session.invoke(handler.callback, ...(call.max === undefined ? [] : [call.max]));
  if (handler.departure) throw new Mismatch(handler.departure);
  requireType(call.op, moved, "number");
  session.require(
    { values: [handler.handled] },
    handler.handled < handler.handedOut ? "slices.stop" : "slices.exact",
    () => `the callback handled ${handler.handled} of ${handler.handedOut}, but ${call.op} said that it moved ${moved}`,
  );
  checkAllWasOffered(session, call, handler);
  return handler.handled;
}

export function writeSlices(session: Session, call: Call): void {
  const { shape } = session.current.open;
  const frames = frameNumbers(session.next, countOf(call), call.value);
  const watch = watcher(session, call);
  const handler = new SliceHandler(session, call, (slice, count, done) => {
    for (let frame = 0; frame < count; frame++) {
      for (let channel = 0; channel < shape.channels; channel++) {
        setSample(shape, slice, frame, channel, session.samples.sample(frames[done + frame], channel));
      }
    }
    return watch();
  });
  session.next += frames.length;
  session.oracle.model.append(frames, callWith(session, call, handler));
}

/** The first sample of a slice that is not that of the frames `due`. */
function departureIn(session: Session, slice: Chunk, due: readonly number[], done: number): Departure | undefined {
  const { shape } = session.current.open;
  const frameAt = (frame: number): unknown[] =>
    Array.from({ length: shape.channels }, (_, channel) => getSample(shape, slice, frame, channel));
  for (let frame = 0; frame < due.length; frame++) {
    for (let channel = 0; channel < shape.channels; channel++) {
      const expected = session.samples.sample(due[frame], channel);
      const actual = getSample(shape, slice, frame, channel);
      if (Object.is(actual, expected)) continue;
      return {
        ...wrongSample(session, { expected, actual, frame, channel }, due[frame]),
        expected: showFrames(due.length, (index) => session.samples.frame(due[index]), frame),
        actual: `a slice of ${showFrames(due.length, frameAt, frame)}`,
        assertion: `assert.equal(seen[${(done + frame) * shape.channels + channel}], ${literal(expected)});`,
      };
    }
  }
  return undefined;
}

export function readSlices(session: Session, call: Call): void {
  const reader = session.oracle.readerOf(call);
  const due = session.oracle.model.contents(reader, countOf(call));
  const watch = watcher(session, call);
  const handler = new SliceHandler(
    session,
    call,
    (slice, count, done) => departureIn(session, slice, due.slice(done, done + count), done) ?? watch(),
  );
  const moved = callWith(session, call, handler);
  session.step.frames = due.slice(0, Math.min(moved, SHOWN));
  session.oracle.model.skip(moved, reader);
}
