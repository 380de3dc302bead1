import type { Role } from "../spec/call-spec.js";
import type { Call } from "../spec/calls.js";
import { mostOf } from "../spec/model/allowed.js";
import { askedBy, isLeftWaiting } from "../spec/model/transfers.js";
import { Model } from "../spec/model.js";
import {
  type CallFilter,
  isSingle,
  leaderOf,
  mayBlock,
  offeredCalls,
  perRing,
  ROLES,
  transfersOf,
} from "../spec/offered.js";
import { callOf, countOf, demandOf, type Op, opOf, without } from "../spec/op.js";
import { longestBlock, type Subject } from "../spec/subject.js";
import type { Scenario, ScenarioSize } from "./scenario.js";

/** Which calls move the data. */
export interface CallPair {
  readonly put: Call;
  readonly take: Call;
}

/** What may be added to an op. */
export type Extras = Partial<Op>;

/** The plainest way to move data first, then the ring's other basic calls. */
export const basicPairs = perRing((ring): CallPair[] => {
  const [puts, takes] = ROLES.map((side) => transfersOf(ring, side, { isBasic: true }));
  const length = puts.length > 0 && takes.length > 0 ? Math.max(puts.length, takes.length) : 0;
  return Array.from({ length }, (_, index) => ({ put: puts[index] ?? puts[0], take: takes[index] ?? takes[0] }));
});

/** The calls that add or remove frames and are not basic. */
export const otherTransfers = perRing((ring): Call[] =>
  ROLES.flatMap((side) => offeredCalls(ring, side)).filter(
    ({ effect, isBasic }) => !isBasic && (effect === "put" || effect === "take" || effect === "skip"),
  ),
);

const questions = perRing((ring) => ({
  consumer: [
    ...offeredCalls(ring, "consumer", { effect: "count" }),
    ...offeredCalls(ring, "consumer", { effect: "look" }),
  ],
  producer: offeredCalls(ring, "producer", { effect: "count" }),
}));

/** The ops by which a call moves `count` frames: one, or two where another call has to come first. */
export function moveOps(call: Call, count: number, extras: Extras = {}): Op[] {
  const leader = leaderOf(call);
  const own: Op = {
    op: call.name,
    ...(!leader && { count }),
    ...(call.carrier === "slices" && { max: count }),
    ...extras,
  };
  return leader ? [{ op: leader.name, count, ...(extras.by && { by: extras.by }) }, own] : [own];
}

/** Builds a scenario, and follows it in the model so that a call can be aimed: at the room, the data, the wrap. */
export class Plan {
  readonly calls: Op[] = [];
  model: Model;
  /** The length of the messages that `write` sends. */
  messageLength = 3;
  #other: Model | undefined;
  #mustSwap = false;

  constructor(
    readonly ring: Subject,
    readonly size: ScenarioSize,
    readonly pair: CallPair = basicPairs(ring)[0],
  ) {
    this.model = new Model(ring, size);
  }

  get scenario(): Scenario {
    return { ...this.size, calls: this.calls };
  }

  /** What the ring holds; for messages, more of them than it can. */
  get capacity(): number {
    const { capacity, hasLengths } = this.model;
    return hasLengths ? Math.min(80, Math.floor(capacity / (this.messageLength + 1)) + 1) : capacity;
  }

  /** A ring that grows has room up to the next multiple of what it started with. */
  get room(): number {
    const { model, capacity } = this;
    if (model.hasLengths) return capacity;
    return model.limit === Infinity ? capacity - (model.backlog % capacity) : model.room().most;
  }

  queued(by = 0): number {
    return this.model.queued({ by });
  }

  /** Adds those of the ops that the ring has and the contract allows now. */
  add(...ops: readonly Op[]): this {
    for (const given of ops) {
      const plain = given.swap ? without(given, "swap") : given;
      if (given.swap) this.swap();
      const call = callOf(given);
      const isPointless = (given.count === 0 && isSingle(call)) || (call.effect === "copy" && this.#other);
      if (isPointless || !this.model.allows(given)) continue;
      const op = this.#mustSwap ? { ...plain, swap: true } : plain;
      this.#mustSwap = false;
      this.calls.push(op);
      this.#assume(op);
      op.during?.forEach((each) => this.#assume(each));
    }
    return this;
  }

  /** Adds an op for each call of a side, or of both, that matches a filter. */
  each(filter: CallFilter, extras: Extras = {}, sides: readonly Role[] = ROLES): this {
    for (const side of sides)
      for (const call of offeredCalls(this.ring, side, filter)) this.add(opOf(call, side, extras));
    return this;
  }

  /** From now on calls go to the other ring, of the two that a copy leaves. */
  swap(): this {
    if (!this.#other) return this;
    [this.model, this.#other] = [this.#other, this.model];
    this.#mustSwap = !this.#mustSwap;
    return this;
  }

  /** Moves `count` frames by one call. Where that would block, it moves as many as it can without. */
  move(call: Call, count: number, extras: Extras = {}): this {
    const { model } = this;
    const isPut = call.effect === "put";
    const there = isPut ? (model.hasLengths ? 1 : model.room().least) : isSingle(call) ? this.queued(extras.by) : count;
    const most = mayBlock(this.ring, call) && !extras.waits && !model.hasClosed("producer") ? there : count;
    const length = isPut && model.hasLengths ? { length: this.messageLength } : undefined;
    return count > 0 && most > 0 ? this.add(...moveOps(call, Math.min(count, most), { ...length, ...extras })) : this;
  }

  write(count: number, extras: Extras = {}): this {
    return this.move(this.pair.put, count, extras);
  }

  read(count: number, extras: Extras = {}): this {
    return this.move(this.pair.take, count, extras);
  }

  fill(): this {
    return this.write(this.room);
  }

  /** Every reader reads all that it has. */
  empty(): this {
    for (const by of this.model.readers) this.read(this.queued(by), by > 0 ? { by } : {});
    return this;
  }

  /** Moves an empty ring on by this many frames. */
  advance(frames: number): this {
    for (let left = frames; left > 0; ) {
      const count = Math.min(left, this.model.hasLengths ? 1 : this.room);
      if (count === 0) break;
      this.write(count).empty();
      left -= count;
    }
    return this;
  }

  /** Sends frames through a delay, in as few steps as it allows. */
  send(frames: number, extras: Extras = {}, { put, take } = this.pair): this {
    const most = isSingle(put) || isSingle(take) ? 1 : longestBlock(this.ring, this.capacity);
    for (let left = frames; left > 0; left -= most)
      this.move(put, Math.min(left, most), extras).move(take, Math.min(left, most));
    return this;
  }

  /** Asks everything that the ring will answer without changing. */
  look(): this {
    const { consumer, producer } = questions(this.ring);
    for (const by of this.model.readers) {
      const queued = this.queued(by);
      const who = by > 0 ? { by } : {};
      const indices = queued <= 4 ? [0, 1, 2, 3, 4].slice(0, queued + 1) : [0, 1, queued >> 1, queued - 1, queued];
      for (const { name, parameters } of consumer) {
        this.add(
          ...(parameters.includes("index")
            ? indices.map((index) => ({ op: name, index, ...who }))
            : [{ op: name, ...who }]),
        );
      }
    }
    return this.add(...producer.map((call) => opOf(call, "producer")));
  }

  /** Reads all that is queued, in a copy too, and then tries for more. */
  drain(): this {
    if (this.ring.delay) return this.calls.length > 0 ? this.send(this.queued()) : this;
    for (let ring = this.#other ? 2 : 1; ring > 0; ring--) {
      this.empty();
      for (const by of this.model.readers) this.read(1, by > 0 ? { by } : {});
      this.swap();
    }
    return this;
  }

  /** How many frames a right ring most likely moves for an op. */
  likelyMoved(op: Op): number {
    const { model } = this;
    const call = callOf(op);
    const isPut = call.effect === "put";
    const times = op.repeat ?? 1;
    if (call.gives === "chunk") return model.results(op).values?.includes(true) ? countOf(op) : 0;
    if (!isPut && call.effect !== "take" && call.effect !== "skip") return 0;
    if (!isSingle(call) && call.carrier !== "slices") return mostOf(model.results(op)) * times;
    const there = !isPut ? model.queued(op) : model.isStale ? 0 : model.neverRefuses ? Infinity : model.room().most;
    const unit = isSingle(call) ? askedBy(model, op) : 1;
    return Math.min(demandOf(op) * times, Math.floor(there / unit)) * unit;
  }

  #assume(op: Op): void {
    const { model } = this;
    if (callOf(op).effect === "copy") [this.model, this.#other] = [model.copy(), model];
    else if (isLeftWaiting(model, op)) model.beginWaiting(op);
    else model.apply(op, this.likelyMoved(op));
    if (model.waiting && model.isWaitOver) model.apply(model.waiting, this.likelyMoved(model.waiting));
  }
}
