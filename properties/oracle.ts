import { QueueModel } from "./old-model.js";
import { capacitiesFor, type Subject } from "../spec/subject.js";
import { type Call, countOf, offers, type Run, type Side, sideOf } from "./calls.js";

/** Every whole number from `least` to `most`. */
export interface Span {
  readonly least: number;
  readonly most: number;
}

/** Consumer calls that need not look at the queue, and so need not notice a flush. */
function mayMissFlush(call: Call): boolean {
  const asksNothing = call.count === 0 || call.max === 0 || (call.index ?? 0) < 0;
  return asksNothing || call.op === "peerClosed" || call.op === "touch" || call.op === "copyRing";
}

/** The reference model of one ring, with the freedom that the contract leaves it. A message counts as one frame. */
export class Oracle {
  model: QueueModel<number>;
  /** As requested. */
  requested: number;
  #closed: readonly Side[] = [];
  #readers: readonly number[];
  /** For each consumer that has yet to notice a flush, where it stood. Infinity for the others. */
  #unflushed: number[];
  /** Whether we know where the steps of `releaseEvery` fall. */
  #knowsSteps = true;

  constructor(
    private readonly ring: Subject,
    private readonly size: Omit<Run, "calls">,
  ) {
    this.#unflushed = new Array<number>(ring.threads === "broadcast" ? (size.consumers ?? 1) : 1).fill(Infinity);
    this.#readers = this.#unflushed.map((_, reader) => reader);
    this.requested = size.capacity;
    this.model = this.#emptyModel();
  }

  /** The consumers that read separately, and have not left. */
  get readers(): readonly number[] {
    return this.#readers;
  }

  /** What the slowest consumer has yet to read. */
  get backlog(): number {
    return this.#unflushed.reduce((most, _, reader) => Math.max(most, this.model.size(reader)), 0);
  }

  /** Whether a flush may still be holding room. */
  get isFlushing(): boolean {
    return this.#unflushed.some((position) => position < Infinity);
  }

  /** The place in the model that a call reads from. */
  readerOf(call: Call): number {
    return this.ring.threads === "broadcast" ? (call.by ?? 0) : 0;
  }

  queued(call: Call): number {
    return this.model.size(this.readerOf(call));
  }

  hasClosed(side: Side): boolean {
    return this.#closed.includes(side);
  }

  room(): Span {
    const { model } = this;
    if (model.capacity === Infinity) return { least: Infinity, most: Infinity };
    const slowest = model.written - this.backlog;
    const held = this.#unflushed.reduce((least, position) => Math.min(least, position), slowest);
    const slack = (this.ring.releaseEvery?.(model.capacity) ?? 1) - 1;
    const least = this.#knowsSteps ? model.roomBehind(held) : model.capacity - (model.written - held) - slack;
    const most = this.#knowsSteps ? model.roomBehind(slowest) : model.capacity - this.backlog;
    return { least: Math.max(0, least), most: this.hasClosed("consumer") ? model.capacity : Math.max(0, most) };
  }

  /** Whether the contract says what this call does now. Runs leave out any other. */
  allows(call: Call): boolean {
    const { op, by = 0 } = call;
    if (!offers(this.ring, call)) return false;
    if (op === "swap") return true;
    if (op === "copyRing") return this.#isAtRest();
    if (op === "resizeRing") return this.#isAtRest() && !this.isFlushing && this.#fitsIn(call.capacity ?? 0);
    const side = sideOf(call);
    if (by > 0 && by >= (this.size[`${side}s`] ?? 1)) return false;
    if (side === "consumer" && !this.#readers.includes(this.readerOf(call))) return false;
    if (op === "peerClosed") return true;
    if (this.hasClosed(side)) return false;
    if (op === "waitFor" || op === "waitForAsync") {
      return countOf(call) <= (this.ring.layout === "messages" ? 1 : this.model.capacity);
    }
    if (op === "close") return this.readers.length > 0;
    if (op === "reset") return this.#hasEverySide();
    return !this.hasClosed("consumer");
  }

  /** Takes account of a call that has returned, apart from any frames that it moved. */
  apply(call: Call): void {
    const reader = this.readerOf(call);
    switch (call.op) {
      case "flush":
        for (const each of this.readers) {
          this.#unflushed[each] = Math.min(this.#unflushed[each], this.model.written - this.model.size(each));
        }
        this.model.flush();
        this.#knowsSteps &&= this.ring.threads !== "none";
        return;
      case "clear":
        this.model.clear(reader);
        this.#knowsSteps &&= this.ring.threads !== "none";
        break;
      case "reset":
        this.model.reset();
        this.#unflushed.fill(Infinity);
        this.#knowsSteps = false;
        return;
      case "leave":
        this.model.leave(reader);
        this.#readers = this.#readers.filter((other) => other !== reader);
        this.#knowsSteps &&= this.readers.length > 0;
        break;
      case "close":
        this.#closed = [...this.#closed, sideOf(call)];
        return;
      case "resizeRing":
        return this.#resize(call.capacity ?? 0);
    }
    if (sideOf(call) === "consumer" && !mayMissFlush(call)) this.#unflushed[reader] = Infinity;
  }

  /** The oracle of a copy of the ring. */
  copy(): Oracle {
    const copy = new Oracle(this.ring, { ...this.size, capacity: this.requested });
    copy.model = this.model.clone();
    copy.#unflushed = [...this.#unflushed];
    copy.#knowsSteps = false;
    return copy;
  }

  #emptyModel(): QueueModel<number> {
    const capacity = this.ring.layout === "messages" ? Infinity : this.ring.holds(this.requested);
    return new QueueModel(capacity, this.ring, this.#unflushed.length);
  }

  #resize(capacity: number): void {
    const contents = this.model.contents();
    this.requested = capacity;
    this.model = this.#emptyModel();
    this.model.append(contents);
    this.#knowsSteps = false;
  }

  #hasEverySide(): boolean {
    return this.#closed.length === 0 && this.#readers.length === this.#unflushed.length;
  }

  /** Whether "its contents" has one meaning. */
  #isAtRest(): boolean {
    return this.#hasEverySide() && this.readers.every((reader) => this.model.size(reader) === this.backlog);
  }

  #fitsIn(capacity: number): boolean {
    const { ring } = this;
    if (capacity < 1 || !capacitiesFor(ring, [capacity]).includes(capacity)) return false;
    if (ring.layout === "messages") return capacity >= this.requested;
    return ring.holds(capacity) >= this.backlog;
  }
}
