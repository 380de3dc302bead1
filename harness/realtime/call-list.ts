import { allocateChunk, allocateLane, type Chunk, framesIn, type Lane, lanesOf } from "../../spec/chunks.js";
import type { SliceCallback } from "../../spec/contract.js";
import { isBigElement, type NumericArray } from "../../spec/elements.js";
import { hasFrames, type OpenRing, type Subject } from "../../spec/subject.js";
import { type PreparedCall, step } from "./driver.js";

/** The ways to move data, in pairs that belong together. */
const WAYS = [
  ["write", "read"],
  ["push", "pop"],
  ["writeSlices", "readSlices"],
  ["writeMessage", "readMessage"],
  ["offer", "read"],
] as const;

const QUESTIONS = ["available", "availableFrames", "isEmpty", "isFull", "peerClosed", "peek", "at"];
const DISCARDS = ["skip", "clear", "flush"];

/** A call that moves one frame is repeated at most this often in place of a chunk. */
const MOST_SINGLES = 3;

export interface Way {
  readonly put: string;
  readonly take: string;
}

function doNothing(): void {}

/** Writes down the calls for one ring, with arguments that cost nothing when they are made. */
export class CallList {
  steps: PreparedCall[] = [];
  readonly ways: readonly Way[];
  readonly #questions: readonly PreparedCall[];
  readonly #discards: readonly PreparedCall[];
  /** What chunks are cut from. */
  readonly #lanes: readonly Lane[];
  readonly #chunks = new Map<number, Chunk>();
  readonly #value: unknown;
  readonly #takeAll: SliceCallback;

  constructor(
    private readonly subject: Subject,
    private readonly ring: OpenRing,
  ) {
    const { shape, capacity } = ring;
    const { producer, consumer, bareFrames } = subject.offers;
    const puts = WAYS.map(([put]) => put).filter((put) => producer.includes(put));
    const takes = WAYS.map(([, take]) => take).filter((take) => consumer.includes(take));
    this.ways = WAYS.filter(([put, take]) => puts.includes(put) || (put !== "offer" && takes.includes(take))).map(
      ([put, take]) => ({ put: puts.includes(put) ? put : puts[0], take: takes.includes(take) ? take : takes[0] }),
    );
    this.#questions = this.#offered(QUESTIONS);
    this.#discards = this.#offered(DISCARDS);
    // A small whole number is never boxed on its way in.
    const sample = isBigElement(shape.element) ? 1n : 1;
    const filled = (lane: Lane): Lane => (lane as unknown[]).fill(sample);
    this.#lanes = lanesOf(shape, allocateChunk(shape, capacity + 2)).map(filled);
    const isBare = !hasFrames(subject) || (shape.channels === 1 && bareFrames);
    this.#value = isBare ? sample : filled(allocateLane(shape.element, shape.channels));
    this.#takeAll = (slice) => framesIn(shape, slice);
  }

  get carriesMessages(): boolean {
    return this.subject.layout === "messages";
  }

  /** From now on the ring gets arrays that it has not seen. */
  forgetChunks(): void {
    this.#chunks.clear();
  }

  put(way: Way, size: number, isRanged = false): void {
    this.#move(this.ring.producers[0], way.put, this.#amount(way, size), isRanged);
  }

  take(way: Way, size: number, isRanged = false): void {
    this.#move(this.ring.consumers[0], way.take, this.#amount(way, size), isRanged);
  }

  /** One of the calls that change nothing, each in its turn. */
  ask(turn: number): void {
    if (this.#questions.length > 0) this.steps.push(this.#questions[turn % this.#questions.length]);
  }

  discard(turn: number): void {
    if (this.#discards.length > 0) this.steps.push(this.#discards[turn % this.#discards.length]);
  }

  #offered(names: readonly string[]): PreparedCall[] {
    const { offers } = this.subject;
    const on = (side: object, offered: readonly string[]): PreparedCall[] =>
      names
        .filter((name) => offered.includes(name))
        .map((name) => step(side, name, name === "at" ? 0 : name === "skip" ? 1 : undefined));
    return [...on(this.ring.producers[0], offers.producer), ...on(this.ring.consumers[0], offers.consumer)];
  }

  #amount({ put, take }: Way, size: number): number {
    const { layout, delay } = this.subject;
    if (layout === "messages" || (put !== "push" && take !== "pop")) return size;
    return delay ? 1 : 1 + (size % MOST_SINGLES);
  }

  #move(side: object, name: string, amount: number, isRanged: boolean): void {
    const { steps } = this;
    const isMessage = this.carriesMessages;
    if (name === "writeMessage") steps.push(step(side, name, amount, doNothing));
    else if (name === "readMessage") steps.push(step(side, name, doNothing));
    else if (name.endsWith("Slices")) steps.push(step(side, name, this.#takeAll, amount));
    else if (name === "pop" || name === "push") {
      const value = name === "pop" ? undefined : isMessage ? this.#chunk(amount) : this.#value;
      for (let done = 0; done < (isMessage ? 1 : amount); done++) steps.push(step(side, name, value));
    } else if (isRanged && this.subject.ranges && name !== "offer") {
      steps.push(step(side, name, this.#chunk(this.ring.capacity + 2), amount % 3, amount));
    } else steps.push(step(side, name, this.#chunk(amount)));
  }

  #chunk(frames: number): Chunk {
    if (!this.#chunks.has(frames)) {
      const { layout, channels } = this.ring.shape;
      const length = layout === "planar" ? frames : frames * channels;
      const lanes = this.#lanes.map((lane) =>
        Array.isArray(lane) ? lane.slice(0, length) : (lane as NumericArray).subarray(0, length),
      );
      this.#chunks.set(frames, layout === "planar" ? lanes : lanes[0]);
    }
    return this.#chunks.get(frames) as Chunk;
  }
}
