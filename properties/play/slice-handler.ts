import { type Chunk, framesIn, type Lane, lanesOf, type Shape } from "../../spec/chunks.js";
import type { ClauseId } from "../../spec/clauses.js";
import { counted, showValue } from "../../spec/phrases.js";
import { type Call, countOf } from "../calls.js";
import type { Span } from "../oracle.js";
import type { Departure } from "./mismatch.js";
import type { Session } from "./session.js";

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
export function mayHandOut(session: Session, call: Call): Span & { readonly mayRefuse: boolean } {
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
export class SliceHandler {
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
