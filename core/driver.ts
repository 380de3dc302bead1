import type { CallSpec } from "../spec/call-spec.js";
import { allocatePlane, copyFrames, getSample, partOf, type Shape } from "../spec/chunks.js";
import type { Format, Timestamp } from "../spec/contract.js";
import { isBigElement } from "../spec/elements.js";
import { noJudge } from "../spec/judged.js";
import { type Chunk, type Layout, layoutOf, type Plane } from "../spec/layouts.js";
import { leaderOf } from "../spec/offered.js";
import { pushesSamples, type Subject } from "../spec/subject.js";
import { type CallArguments, type Caller, callerOf, isThenable } from "./caller.js";

/** A number, or a promise of one where the ring gave a promise. */
export type Moved = number | Promise<number>;

/** For what `move` has no case for. The type checker asks for a case once a carrier or a result is added. */
function notMovable(
  call: CallSpec,
  _column: "sample" | "blocks" | "chunk" | "time" | "format" | "nothing" | undefined,
): Error {
  return noJudge(call);
}

/** Up to this many samples a loop is cheaper than making the views that a bulk copy needs. */
const SHORT_COPY = 64;

export interface DriverOptions {
  /** How calls are made, for a stage that needs callers of its own. */
  readonly callerOf?: (call: CallSpec) => Caller;
  /** Copies to and from the ring's storage with one `set` a plane, however few the frames. That makes views. */
  readonly copiesInBulk?: boolean;
  /** Never makes a view, however many the frames. */
  readonly copiesInPlace?: boolean;
  /** Its callbacks leave the data alone, for a stage that does not look at it. */
  readonly skipsCopies?: boolean;
}

/**
 * Makes any call on one side of a ring, whatever carries its data, and whether it returns at once, blocks or gives a
 * promise. It allocates nothing, so long as each chunk is as long as its count or the ring takes ranges.
 */
export class Driver {
  /** What the last call gave, once any promise has settled. */
  result: unknown;
  /** The length of the message that the last take or look gave; −1 if it gave something that is no byte array. */
  length = 0;
  /** Passed to the calls that take a time, and a format. */
  time: Timestamp | undefined;
  format: Format | undefined;
  /** Where a take that gives a time has put it. */
  readonly timeOfRead: Timestamp = { sampleTime: 0, hostTime: 0 };
  /** Whether a slice call is given its count as `max`. If not, its callback stops there. */
  passesMax = true;
  readonly #given: CallArguments = {
    chunk: undefined,
    value: undefined,
    callback: undefined,
    offset: undefined,
    count: undefined,
    max: undefined,
    length: undefined,
    index: undefined,
    timeoutMs: undefined,
    time: undefined,
    format: undefined,
  };
  readonly #layout: Layout;
  /** How many samples a frame has in each plane. */
  readonly #width: number;
  #lastCall: CallSpec | undefined;
  #lastCaller!: Caller;
  /** What a call that carries one frame is given, unless that is a bare sample. */
  readonly #frame: Plane | undefined;
  readonly #zero: unknown;
  #isPut = false;
  #chunk: Chunk = [];
  #start = 0;
  #count = 0;

  constructor(
    private readonly ring: Pick<Subject, "layout" | "offers" | "ranges">,
    readonly shape: Shape,
    readonly side: object,
    private readonly options: DriverOptions = {},
  ) {
    this.#layout = layoutOf(shape);
    this.#width = this.#layout.width(shape.channels);
    this.#frame = pushesSamples(ring, shape.channels) ? undefined : allocatePlane(shape.element, shape.channels);
    this.#zero = isBigElement(shape.element) ? 0n : 0;
  }

  /**
   * Makes a call that carries no data of the caller's. Gives its result as a number: true is 1, and nothing is 0.
   *
   * @param count For a call that takes a count or an index.
   */
  ask(call: CallSpec, count?: number, timeoutMs?: number): Moved {
    const given = this.#given;
    given.count = given.index = count;
    given.timeoutMs = timeoutMs;
    given.format = this.format;
    given.callback = ignore;
    const result = this.#invoke(call);
    return isThenable(result) ? this.#answerLater(result) : this.#answer(result);
  }

  /**
   * Moves up to `count` frames between the ring and `chunk` by a put, a take or a look. Gives how many the ring says
   * that it moved, or NaN if its result has the wrong type.
   *
   * A call that carries one frame moves just that, and for a look `count` is the index. For messages, a put sends the
   * first `count` bytes of the chunk, a take copies a message into it and sets `length`, and both give 1 or 0.
   *
   * @param start The frame of the chunk at which to begin. With it, a ring that takes ranges is passed one.
   */
  move(call: CallSpec, chunk: Chunk, count: number, start?: number): Moved {
    const given = this.#given;
    this.#isPut = call.effect === "put";
    this.#chunk = chunk;
    this.#start = start ?? 0;
    this.#count = count;
    given.count = given.offset = undefined;
    given.time = this.#isPut ? this.time : this.timeOfRead;
    switch (call.carrier) {
      case "array":
        if (start !== undefined && this.ring.ranges && call.parameters[1] === "offset") {
          given.chunk = chunk;
          given.offset = start;
          given.count = count;
        } else given.chunk = this.#part();
        break;
      case "value":
        given.index = count;
        if (this.#isPut) given.value = this.#layout.hasLengths ? this.#part() : this.#frameToPut();
        break;
      case "slices":
        given.callback = this.#onSlice;
        given.max = this.passesMax ? count : undefined;
        break;
      case "view":
        given.length = count;
        given.callback = this.#onMessage;
        this.length = -1;
        break;
      case "records":
        given.count = count;
        given.callback = this.#onRecord;
        break;
      case "prepared":
        return this.#prepareAndPublish(call);
      case "target":
        given.chunk = chunk;
        break;
      default:
        throw notMovable(call, call.carrier);
    }
    return this.#call(call);
  }

  #invoke(call: CallSpec): unknown {
    if (call !== this.#lastCall) {
      this.#lastCall = call;
      this.#lastCaller = (this.options.callerOf ?? callerOf)(call);
    }
    return this.#lastCaller(this.side, this.#given);
  }

  #call(call: CallSpec): Moved {
    const result = this.#invoke(call);
    return isThenable(result) ? this.#movedLater(call, result) : this.#moved(call, result);
  }

  async #answerLater(promise: PromiseLike<unknown>): Promise<number> {
    return this.#answer(await promise);
  }

  #answer(result: unknown): number {
    this.result = result;
    return typeof result === "number" ? result : result ? 1 : 0;
  }

  async #movedLater(call: CallSpec, promise: PromiseLike<unknown>): Promise<number> {
    return this.#moved(call, await promise);
  }

  #moved(call: CallSpec, result: unknown): number {
    const { gives, carrier } = call;
    this.result = result;
    if (gives === "value") {
      if (result === undefined) return 0;
      if (this.#layout.hasLengths) this.#keepMessage(result);
      else this.#keepFrame(result);
      return 1;
    }
    if (gives === "boolean") return result ? (carrier === "value" || carrier === "view" ? 1 : this.#count) : 0;
    if (gives !== "count" && gives !== "length") throw notMovable(call, gives);
    if (typeof result !== "number") return Number.NaN;
    if (gives === "count") return carrier === "array" && !this.#isPut ? this.#copyBack(result) : result;
    this.length = result;
    return result < 0 ? 0 : 1;
  }

  #prepareAndPublish(call: CallSpec): Moved {
    this.#given.count = this.#count;
    const block = this.#invoke(leaderOf(call) as CallSpec);
    this.#given.count = undefined;
    return isThenable(block) ? this.#publishLater(call, block) : this.#publish(call, block);
  }

  async #publishLater(call: CallSpec, block: PromiseLike<unknown>): Promise<number> {
    return this.#publish(call, await block);
  }

  #publish(call: CallSpec, block: unknown): Moved {
    if (block === undefined) return this.#answer(false);
    this.#copy(this.#chunk, this.#start, block as Chunk, 0, this.#count);
    return this.#call(call);
  }

  #part(): Chunk {
    const chunk = this.#chunk;
    const from = this.#start * this.#width;
    const to = from + this.#count * this.#width;
    if (from === 0 && this.#layout.planeAt(chunk, 0).length === to) return chunk;
    // A typed array is the usual case, and the quickest to cut.
    return ArrayBuffer.isView(chunk)
      ? (chunk as Uint8Array).subarray(from, to)
      : partOf(this.shape, chunk, this.#start, this.#count);
  }

  /** A part of a plain array is a copy, and not a view. */
  #copyBack(count: number): number {
    const part = this.#given.chunk as Chunk;
    if (part === this.#chunk || this.shape.element !== "any") return count;
    copyFrames(this.shape, part, 0, this.#chunk, this.#start, Math.min(count, this.#count));
    return count;
  }

  #frameToPut(): unknown {
    const frame = this.#frame;
    if (!frame) return this.#layout.planeAt(this.#chunk, 0)[this.#start];
    const chunk = this.#chunk;
    const first = this.#start * this.#width;
    const { isList } = this.#layout;
    for (let channel = 0; channel < frame.length; channel++) {
      frame[channel] = isList ? (chunk as Plane[])[channel][first] : chunk[first + channel];
    }
    return frame;
  }

  /** What is no sample of a typed ring becomes 0, which nobody writes. */
  #keepFrame(frame: unknown): void {
    const { shape } = this;
    const chunk = this.#chunk;
    const first = this.#start * this.#width;
    const hasSamples = this.#layout.hasChannels && typeof frame === "object" && frame !== null;
    for (let channel = 0; channel < shape.channels; channel++) {
      let sample = hasSamples ? (frame as Plane)[channel] : frame;
      const fits = this.#zero === 0 ? typeof sample === "number" : typeof sample === "bigint";
      if (!fits && shape.element !== "any") sample = this.#zero;
      if (this.#layout.isList) (chunk as Plane[])[channel][first] = sample;
      else (chunk as Plane)[first + channel] = sample;
    }
  }

  #keepMessage(message: unknown): void {
    const isBytes = ArrayBuffer.isView(message) && "length" in message;
    this.length = isBytes ? (message as Uint8Array).length : -1;
    if (isBytes) this.#copy(message as Uint8Array, 0, this.#chunk, 0, Math.min(this.length, this.#chunk.length));
  }

  #copy(from: Chunk, start: number, to: Chunk, at: number, count: number): void {
    const { shape, options } = this;
    if (options.skipsCopies) return;
    const layout = this.#layout;
    const width = this.#width;
    const isBulk = options.copiesInBulk || (count * width > SHORT_COPY && !options.copiesInPlace);
    if (!isBulk || !ArrayBuffer.isView(layout.planeAt(from, 0)) || !ArrayBuffer.isView(layout.planeAt(to, 0))) {
      return void copyFrames(shape, from, start, to, at, count);
    }
    for (let index = 0; index < layout.planes(shape.channels); index++) {
      const source = layout.planeAt(from, index) as Uint8Array;
      const part = source.length === count * width ? source : source.subarray(start * width, (start + count) * width);
      (layout.planeAt(to, index) as Uint8Array).set(part, at * width);
    }
  }

  readonly #onSlice = (slice: Chunk, done: number): number => {
    const count = Math.max(
      0,
      Math.min(Math.floor(this.#layout.planeAt(slice, 0).length / this.#width), this.#count - done),
    );
    if (this.#isPut) this.#copy(this.#chunk, this.#start + done, slice, 0, count);
    else this.#copy(slice, 0, this.#chunk, this.#start + done, count);
    return count;
  };

  readonly #onMessage = (body: Uint8Array): void => {
    if (this.#isPut) this.#copy(this.#chunk, this.#start, body, 0, this.#count);
    else this.#keepMessage(body);
  };

  readonly #onRecord = (storage: Chunk, offset: number, index: number): void => {
    const { isList } = this.#layout;
    for (let field = 0; field < this.shape.channels && !this.options.skipsCopies; field++) {
      const plane = this.#layout.planeAt(storage, field);
      plane[isList ? offset : offset + field] = getSample(this.shape, this.#chunk, this.#start + index, field);
    }
  };
}

function ignore(): void {}
