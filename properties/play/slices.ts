import { type Chunk, framesIn, getSample, type Lane, lanesOf, type Shape, setSample } from "../../spec/chunks.js";
import type { ClauseId } from "../../spec/clauses.js";
import { counted, showValue } from "../../spec/phrases.js";
import { type Call, countOf, offers, peerOf, sideOf } from "../calls.js";
import type { Span } from "../oracle.js";
import { frameNumbers, literal } from "../values.js";
import { type Departure, Mismatch, requireType } from "./mismatch.js";
import type { Session } from "./session.js";
import { SHOWN, showFrames, withQueued, withRoom, wrongSample } from "./wording.js";

function isLane(lane: unknown): lane is Lane {
  return typeof lane === "object" && lane !== null && Number.isInteger((lane as Lane).length);
}

/** Whether this is some whole frames in the ring's layout. */
function isSlice({ layout, channels }: Shape, slice: unknown): slice is Chunk {
  if (layout !== "planar") return isLane(slice) && slice.length % channels === 0;
  if (!Array.isArray(slice) || slice.length !== channels) return false;
  return slice.every((lane) => isLane(lane) && lane.length === slice[0].length);
}

/** How many frames the call may hand out. Under `reject` it may also hand out none, if `max` is more than there is. */
function mayHandOut(session: Session, call: Call): Span & { readonly mayRefuse: boolean } {
  const { ring, oracle } = session;
  const isWrite = call.op === "writeSlices";
  const queued = oracle.queued(call);
  const { least, most } = isWrite ? oracle.room() : { least: queued, most: queued };
  const max = call.max ?? Infinity;
  const policy = isWrite ? ring.whenFull : ring.whenShort;
  return {
    least: Math.min(max, least),
    most: Math.min(max, policy === "overwrite" ? Infinity : most),
    mayRefuse: policy === "reject" && call.max !== undefined && max > least,
  };
}

/** The callback of one slice call. It never throws through the ring, but keeps the first thing that was wrong. */
class SliceHandler {
  readonly lengths: number[] = [];
  handled = 0;
  handedOut = 0;
  departure: Departure | undefined;
  readonly #limit: number;
  /** Where in memory the last slice ended. */
  #end: { buffer: ArrayBufferLike; byte: number } | undefined;

  constructor(
    private readonly session: Session,
    private readonly call: Call,
    private readonly handle: (slice: Chunk, count: number, done: number) => Departure | undefined,
  ) {
    this.#limit = mayHandOut(session, call).most;
  }

  readonly callback = (slice: unknown, doneSoFar: unknown): number => {
    const { shape } = this.session.current.open;
    if (!isSlice(shape, slice)) {
      const wanted = shape.layout === "planar" ? "one view for each channel, all of one length" : "whole frames";
      this.#blame("slices.exact", `a slice of ${showValue(slice)}`, wanted, "slices.every(({ isWhole }) => isWhole)");
    }
    const length = this.departure ? 0 : framesIn(shape, slice as Chunk);
    if (length === 0) return 0;
    this.#checkTurn(length, doneSoFar);
    this.#checkSplit(lanesOf(shape, slice as Chunk)[0]);
    this.lengths.push(length);
    this.handedOut += length;
    if (this.departure) return 0;
    const count = Math.min(length, countOf(this.call) - this.handled);
    this.departure = this.handle(slice as Chunk, count, this.handled);
    this.handled += count;
    return count;
  };

  #checkTurn(length: number, doneSoFar: unknown): void {
    const { session, call, handled } = this;
    if (handled < this.handedOut) {
      const actual = "another slice after the callback had stopped short";
      this.#blame("slices.stop", actual, "no further slice", `slices.length <= ${this.lengths.length}`);
    } else if (doneSoFar !== handled) {
      const test = "slices.every(({ doneSoFar, handled }) => doneSoFar === handled)";
      this.#blame("slices.exact", `a slice with doneSoFar ${showValue(doneSoFar)}`, `doneSoFar ${handled}`, test);
    } else if (handled + length > this.#limit) {
      const test = `slices.reduce((sum, { length }) => sum + length, 0) <= ${this.#limit}`;
      this.#blame("slices.exact", counted(handled + length, session.unit), `at most ${this.#limit}`, test);
    } else if (this.lengths.length === 2 && !(call.op === "writeSlices" && session.ring.whenFull === "overwrite")) {
      this.#blame("slices.exact", "a third slice", "at most two", "slices.length <= 2");
    }
  }

  #checkSplit(lane: Lane): void {
    if (!ArrayBuffer.isView(lane)) return;
    if (this.#end?.buffer === lane.buffer && this.#end.byte === lane.byteOffset) {
      const actual = "a second slice that starts where the first ended";
      const test = "slices.length < 2 || slices[1].start !== slices[0].end";
      this.#blame("slices.exact", actual, "a split only at the end of storage", test);
    }
    this.#end = { buffer: lane.buffer, byte: lane.byteOffset + lane.byteLength };
  }

  #blame(clause: ClauseId, actual: string, expected: string, test: string): void {
    const message = `${this.call.op} handed out ${actual}, where the contract allows ${expected}`;
    this.departure ??= { clause, message, expected, actual: `handed out ${actual}`, assertion: `assert.ok(${test});` };
  }
}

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
