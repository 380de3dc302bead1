import type { Role } from "./call-spec.js";
import type { Format } from "./contract.js";
import { movesFrames, requireJudge } from "./judged.js";
import { layoutOf } from "./layouts.js";
import type { Allowed, Span } from "./model/allowed.js";
import { FrameQueue, type Stretch } from "./model/queue.js";
import { isDefined } from "./model/rules.js";
import { timeOf } from "./model/time.js";
import { askedBy, mayMove } from "./model/transfers.js";
import { offeredCalls, perRing, ROLES } from "./offered.js";
import { callOf, countOf, isSameCaller, type Op, sideOf } from "./op.js";
import { capacitiesFor, type RingSize, requestFor, type Subject } from "./subject.js";

/** The number of a frame of zeros, as a delay holds at first. */
export const SILENCE = -1;

/** One consumer's place. */
interface Reader {
  readonly queue: FrameQueue;
  /** How many frames a flush has taken from it that it has yet to notice. Their room may not be back. */
  unnoticed: number | undefined;
}

const keepsBlocks = perRing((ring) =>
  ROLES.some((side) => offeredCalls(ring, side).some(({ clause = "" }) => /^(block|time)\./.test(clause))),
);

const requireJudges = perRing((ring) => {
  for (const side of ROLES) offeredCalls(ring, side).forEach(requireJudge);
  return true;
});

/** Consumer calls that need not look at the queue, and so need not notice a flush. */
function mayMissFlush(op: Op): boolean {
  const asksNothing = op.count === 0 || op.max === 0 || (op.index ?? 0) < 0;
  return asksNothing || ["closed", "none", "copy", "close"].includes(callOf(op).effect);
}

/**
 * The reference model: what a ring must do when its calls come one after another, with the freedom that the contract
 * leaves it. A frame is known by its number, and a message counts as one frame.
 */
export class Model {
  /** As requested. */
  requested: number;
  /** What the ring holds: frames, or bytes of messages. For one that grows, what it starts with. */
  capacity: number;
  /** How many frames have gone in at the newest end, since the start or the last reset or resize. */
  written = 0;
  /** The consumers that read separately, and have not left. Only a broadcast ring has more than one. */
  readers: readonly number[];
  /** The format that the consumer last chose, and the one that the producer writes in. */
  format: Format;
  adopted: Format;
  /** The block that the producer has prepared and not yet published. */
  prepared: Stretch | undefined;
  /** The call that has been made and is waiting for the other side. */
  waiting: Op | undefined;
  /** How many of the newest frames belong to a put that is still waiting, and so may not be there yet. */
  arriving = 0;
  /** The call that gave up waiting for the lock, until its side moves data again. */
  gaveUp: Op | undefined;
  readonly hasLengths: boolean;
  #readers: Reader[];
  #closed: readonly Role[] = [];
  /** Whether we know where the steps of `releaseEvery` fall. */
  #knowsSteps = true;

  constructor(
    readonly ring: Subject,
    readonly size: RingSize,
  ) {
    requireJudges(ring);
    this.requested = size.capacity;
    this.capacity = ring.holds(size.capacity);
    this.hasLengths = layoutOf(ring).hasLengths;
    const { channels, sampleRate = 1 } = requestFor(ring, size);
    this.format = this.adopted = { channels, sampleRate };
    const blocks = keepsBlocks(ring);
    const length = ring.threads === "broadcast" ? (size.consumers ?? 1) : 1;
    this.#readers = Array.from({ length }, () => ({ queue: new FrameQueue(blocks), unnoticed: undefined }));
    this.readers = [...this.#readers.keys()];
    this.#readers[0].queue.add({ first: SILENCE, count: ring.delay?.(this.capacity) ?? 0 });
  }

  /** The most frames that can be queued, as far as the model knows. */
  get limit(): number {
    return this.hasLengths || this.ring.whenFull === "grow" || this.ring.delay ? Infinity : this.capacity;
  }

  get neverRefuses(): boolean {
    return this.ring.whenFull === "overwrite" || this.ring.whenFull === "grow";
  }

  /** How many messages make way for a new one is the ring's choice. */
  get losesMessages(): boolean {
    return this.hasLengths && this.ring.whenFull === "overwrite";
  }

  /** How many of the ring's own units make a frame: more than 1 only in a stream that declares `frameSize`. */
  get frameSize(): number {
    return layoutOf(this.ring).hasChannels ? 1 : (this.ring.frameSize ?? 1);
  }

  /** What the slowest consumer has yet to read. */
  get backlog(): number {
    let most = 0;
    for (const by of this.readers) most = Math.max(most, this.#readers[by].queue.size);
    return most;
  }

  /** Whether a flush may still be holding room. */
  get isFlushing(): boolean {
    return this.readers.some((by) => this.#readers[by].unnoticed !== undefined);
  }

  /** The producer writes in another format than the consumer reads, and so is refused. */
  get isStale(): boolean {
    return this.format.channels !== this.adopted.channels || this.format.sampleRate !== this.adopted.sampleRate;
  }

  get hasEverySide(): boolean {
    return this.#closed.length === 0 && this.readers.length === this.#readers.length;
  }

  /** Whether "its contents" has one meaning. */
  get isAtRest(): boolean {
    return this.hasEverySide && this.readers.every((by) => this.queued({ by }) === this.backlog);
  }

  /** Whether the call that is waiting has what it needs to return. */
  get isWaitOver(): boolean {
    const op = this.waiting;
    if (!op) return false;
    const { effect } = callOf(op);
    if (this.#closed.length > 0) return true;
    if (effect === "put") return this.#room().least >= 0;
    return this.amount(op).least >= (effect === "wait" ? countOf(op) : 1);
  }

  /** What the consumer that makes an op has before it. */
  queueOf({ by = 0 }: Pick<Op, "by">): FrameQueue {
    return this.#readers[this.ring.threads === "broadcast" ? by : 0].queue;
  }

  queued(op: Pick<Op, "by"> = {}): number {
    return this.queueOf(op).size;
  }

  hasClosed(side: Role): boolean {
    return this.#closed.includes(side);
  }

  room(): Span {
    const { least, most } = this.#room();
    return { least: Math.max(0, least), most: this.hasClosed("consumer") ? this.limit : Math.max(0, most) };
  }

  /** What the side of an op has: room or data. For messages, all that is known is whether there is any. */
  amount(op: Op): Span {
    if (sideOf(op) === "producer") return this.limit === Infinity ? { least: 0, most: Infinity } : this.room();
    const queued = this.queued(op);
    if (!this.hasLengths || queued === 0) return { least: queued, most: queued };
    return { least: this.losesMessages ? 0 : 1, most: Infinity };
  }

  /** Whether the contract says what an op does now, and that it returns or is meant to wait. Runs leave out any other. */
  allows(op: Op): boolean {
    return isDefined(this, op);
  }

  /** How many frames one call of a put, a take or a skip may move; for any other call, what it may give. */
  results(op: Op): Allowed {
    const call = callOf(op);
    return movesFrames(call) ? mayMove(this, op) : (call.results?.(this, op) ?? {});
  }

  /** The frames that a take or a look gives, if it gives `count`. */
  due(op: Op, count: number): number[] {
    const queue = this.queueOf(op);
    const { end, carrier } = callOf(op);
    const from = end === "newest" ? queue.size - count : carrier === "value" ? (op.index ?? 0) : 0;
    return from < 0 ? [] : queue.frames(count, from);
  }

  /**
   * Takes account of a call that has returned.
   *
   * @param moved How many frames it moved, or prepared.
   * @param first The number of the first frame that it was given.
   */
  apply(op: Op, moved = 0, first = this.written): void {
    const call = callOf(op);
    if (call.step) call.step(this, op);
    else if (call.effect === "put") this.#put(op, moved, first);
    else if (call.effect === "take" || call.effect === "skip") this.#take(op, moved);
    else if (call.effect === "close") this.#closed = [...this.#closed, sideOf(op)];
    else if (call.carrier === "prepared") this.prepared = moved > 0 ? { first, count: moved } : undefined;
    if (this.waiting === op) this.waiting = undefined;
    if (this.gaveUp && call.carrier && isSameCaller(op, this.gaveUp)) this.gaveUp = undefined;
    if (sideOf(op) === "consumer" && this.isFlushing && !mayMissFlush(op)) {
      this.#readers[this.ring.threads === "broadcast" ? (op.by ?? 0) : 0].unnoticed = undefined;
    }
  }

  /** Takes account of a call that has been made and has to wait. The frames of a put arrive as room appears. */
  beginWaiting(op: Op, first = this.written): void {
    if (callOf(op).effect === "put") {
      this.arriving = askedBy(this, op);
      this.#put(op, this.arriving, first);
    }
    this.waiting = op;
  }

  clear(op: Op): void {
    this.queueOf(op).drop(Infinity);
    this.#knowsSteps &&= this.ring.threads !== "none";
  }

  flush(): void {
    for (const reader of this.#readers) reader.unnoticed = (reader.unnoticed ?? 0) + reader.queue.drop(Infinity);
    this.prepared = undefined;
    this.#knowsSteps &&= this.ring.threads !== "none";
  }

  reset(): void {
    this.flush();
    for (const reader of this.#readers) reader.unnoticed = undefined;
    this.written = 0;
    this.#knowsSteps = false;
  }

  leave(op: Op): void {
    this.queueOf(op).drop(Infinity);
    this.readers = this.readers.filter((by) => by !== (op.by ?? 0));
    this.#knowsSteps &&= this.readers.length > 0;
  }

  /** A ring has storage for the channels that it was made with, and is never asked for more. */
  formatOf({ format = this.format }: Op): Format {
    return { ...format, channels: Math.min(format.channels, requestFor(this.ring, this.size).channels) };
  }

  changeFormat(op: Op): void {
    this.format = this.formatOf(op);
    this.clear(op);
  }

  adoptFormat(): void {
    this.adopted = this.format;
    this.prepared = undefined;
  }

  /** Whether the ring may be resized to this capacity. */
  fitsIn(capacity: number): boolean {
    if (capacity < 1 || !capacitiesFor(this.ring, [capacity]).includes(capacity)) return false;
    return this.hasLengths ? capacity >= this.requested : this.ring.holds(capacity) >= this.backlog;
  }

  resize(capacity: number): void {
    this.requested = capacity;
    this.capacity = this.ring.holds(capacity);
    this.written = this.backlog;
    this.prepared = undefined;
    this.#knowsSteps = false;
  }

  /** The same state, to go on from in another way. */
  clone(): Model {
    const copy: Model = Object.assign(new Model(this.ring, this.size), this);
    copy.#readers = this.#readers.map(({ queue, unnoticed }) => ({ queue: queue.clone(), unnoticed }));
    copy.#closed = this.#closed;
    copy.#knowsSteps = this.#knowsSteps;
    return copy;
  }

  /** The model of a copy of the ring. */
  copy(): Model {
    const copy = this.clone();
    copy.prepared = undefined;
    copy.#knowsSteps = false;
    return copy;
  }

  /** Below 0 while a put waits for room. */
  #room(): Span {
    const { limit, backlog, written } = this;
    if (limit === Infinity) return { least: Infinity, most: Infinity };
    let held = backlog;
    for (const by of this.readers) held = Math.max(held, this.queued({ by }) + (this.#readers[by].unnoticed ?? 0));
    const step = this.ring.releaseEvery?.(limit) ?? 1;
    if (!this.#knowsSteps) return { least: limit - held - (step - 1), most: limit - backlog };
    return { least: limit - held - ((written - held) % step), most: limit - backlog - ((written - backlog) % step) };
  }

  #put(op: Op, moved: number, offered: number): void {
    if (this.waiting === op) return void (this.arriving = 0);
    const call = callOf(op);
    const overwrites = this.ring.whenFull === "overwrite";
    // A ring that overwrites may report just the frames that it has kept.
    const count = overwrites && call.carrier === "array" && moved > 0 ? countOf(op) : moved;
    const first = call.follows === undefined ? offered : (this.prepared?.first ?? offered);
    const atOldest = call.end === "oldest";
    for (const by of this.readers) {
      const { queue } = this.#readers[by];
      queue.add({ first, count, time: timeOf(op) }, atOldest);
      if (overwrites && queue.size > this.limit) queue.drop(queue.size - this.limit, atOldest);
    }
    if (atOldest) this.#knowsSteps = false;
    else this.written += count;
    this.prepared = undefined;
  }

  #take(op: Op, moved: number): void {
    const [queue, atNewest] = [this.queueOf(op), callOf(op).end === "newest"];
    queue.drop(moved, atNewest);
    this.arriving = Math.min(this.arriving, queue.size);
    if (atNewest) this.#knowsSteps = false;
  }
}
