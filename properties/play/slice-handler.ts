import { type Chunk, framesIn, isChunk, type Plane, planesOf } from "../../spec/chunks.js";
import type { ClauseId } from "../../spec/clauses.js";
import { layoutOf } from "../../spec/layouts.js";
import type { Span } from "../../spec/model/allowed.js";
import { isAllOrNothing } from "../../spec/model/transfers.js";
import { callOf, countOf, type Op } from "../../spec/op.js";
import { counted, showValue } from "../../spec/phrases.js";
import type { Departure } from "./mismatch.js";
import type { Session } from "./session.js";

/** How many frames the call may hand out. Under `reject` it may also hand out none, if `max` is more than there is. */
export function mayHandOut(session: Session, op: Op): Span & { readonly mayRefuse: boolean } {
  const { ring, model } = session;
  const isPut = callOf(op).effect === "put";
  const max = op.max ?? Infinity;
  const room = model.isStale ? { least: 0, most: 0 } : ring.delay ? model.room() : model.amount(op);
  const { least, most } = isPut ? room : model.amount(op);
  const isWhole = isPut ? isAllOrNothing(ring, max, model.capacity) : ring.whenShort === "reject";
  return {
    least: Math.min(max, least),
    most: Math.min(max, isPut && model.neverRefuses && !model.isStale ? Infinity : most),
    mayRefuse: isWhole && op.max !== undefined && max > least,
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
    private readonly op: Op,
    private readonly handle: (slice: Chunk, count: number, done: number) => Departure | undefined,
  ) {
    this.#limit = mayHandOut(session, op).most;
  }

  readonly callback = (slice: unknown, doneSoFar: unknown): number => {
    const { shape } = this.session.step;
    if (!isChunk(shape, slice)) {
      const wanted = layoutOf(shape).isList ? "one view for each channel, all of one length" : "whole frames";
      this.#blame("slices.exact", `a slice of ${showValue(slice)}`, wanted, "slices.every(({ isWhole }) => isWhole)");
    }
    const length = this.departure ? 0 : framesIn(shape, slice as Chunk);
    if (length === 0) return 0;
    this.#checkTurn(length, doneSoFar);
    this.#checkSplit(planesOf(shape, slice as Chunk)[0]);
    this.lengths.push(length);
    this.handedOut += length;
    if (this.departure) return 0;
    const count = Math.min(length, countOf(this.op) - this.handled);
    this.departure = this.handle(slice as Chunk, count, this.handled);
    this.handled += count;
    return count;
  };

  #checkTurn(length: number, doneSoFar: unknown): void {
    const { session, op, handled } = this;
    if (handled < this.handedOut) {
      const actual = "another slice after the callback had stopped short";
      this.#blame("slices.stop", actual, "no further slice", `slices.length <= ${this.lengths.length}`);
    } else if (doneSoFar !== handled) {
      const test = "slices.every(({ doneSoFar, handled }) => doneSoFar === handled)";
      this.#blame("slices.exact", `a slice with doneSoFar ${showValue(doneSoFar)}`, `doneSoFar ${handled}`, test);
    } else if (handled + length > this.#limit) {
      const test = `slices.reduce((sum, { length }) => sum + length, 0) <= ${this.#limit}`;
      this.#blame("slices.exact", counted(handled + length, session.unit), `at most ${this.#limit}`, test);
    } else if (
      this.lengths.length === 2 &&
      !(callOf(op).effect === "put" && session.model.neverRefuses) &&
      session.ring.whenFull !== "grow"
    ) {
      this.#blame("slices.exact", "a third slice", "at most two", "slices.length <= 2");
    }
  }

  #checkSplit(plane: Plane): void {
    if (!ArrayBuffer.isView(plane)) return;
    if (this.#end?.buffer === plane.buffer && this.#end.byte === plane.byteOffset) {
      const actual = "a second slice that starts where the first ended";
      const test = "slices.length < 2 || slices[1].start !== slices[0].end";
      this.#blame("slices.exact", actual, "a split only at the end of storage", test);
    }
    this.#end = { buffer: plane.buffer, byte: plane.byteOffset + plane.byteLength };
  }

  #blame(clause: ClauseId, actual: string, expected: string, test: string): void {
    const message = `${this.op.op} handed out ${actual}, where the contract allows ${expected}`;
    this.departure ??= { clause, message, expected, actual: `handed out ${actual}`, assertion: `assert.ok(${test});` };
  }
}
