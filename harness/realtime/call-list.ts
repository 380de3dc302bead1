import { compileCaller, type Caller } from "../../core/caller.js";
import { Driver } from "../../core/driver.js";
import type { CallSpec, Effect } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";
import { allocateChunk, type Chunk, partOf, planesOf } from "../../spec/chunks.js";
import type { Format } from "../../spec/contract.js";
import { isBigElement } from "../../spec/elements.js";
import { layoutOf } from "../../spec/layouts.js";
import { isMovable, isSingle, mayBlock, offeredCalls, ROLES, walksStorage } from "../../spec/offered.js";
import type { OpenRing, Subject } from "../../spec/subject.js";
import { neverOptimise } from "./compiler.js";

/** One call with its arguments, all made beforehand. */
export interface PreparedCall {
  readonly call: Call;
  readonly driver: Driver;
  readonly count: number;
  readonly chunk?: Chunk;
  readonly start?: number;
  readonly format?: Format;
}

/** A put and a take that are used together. */
export interface TransferPair {
  readonly put: Call;
  readonly take: Call;
}

/** A call that moves one frame is repeated at most this often in place of a chunk. */
const MOST_SINGLES = 3;
/** `touch` goes over all of the storage, so in a ring of more samples than this it gets only some of its turns. */
const SAMPLES_A_WALK = 100_000;
const CHANGE_NOTHING: readonly Effect[] = ["count", "closed", "look", "none"];

const callers = new Map<CallSpec, Caller>();

/** So the ring's code is not inlined into ours, and what it allocates has the call's name on its stack. */
function unoptimisedCaller(call: CallSpec): Caller {
  if (!callers.has(call)) neverOptimise(callers.set(call, compileCaller(call)).get(call) as Caller);
  return callers.get(call) as Caller;
}

/** Each put with the take that carries data as it does, and then the takes that are left. */
function pairsOf(ring: Subject): TransferPair[] {
  const [puts, takes] = ROLES.map((role) =>
    offeredCalls(ring, role, { effect: role === "producer" ? "put" : "take" }).filter(
      (call) => isMovable(call) && (call.isBasic || !ring.delay),
    ),
  );
  const pairs = puts.map((put) => ({ put, take: takes.find(({ carrier }) => carrier === put.carrier) ?? takes[0] }));
  const left = takes.filter((take) => !pairs.some((pair) => pair.take === take));
  return [...pairs, ...left.map((take) => ({ put: puts[0], take }))];
}

/** Writes down calls for one ring, and makes them. It has every call but the waits and those that end a side. */
export class CallList {
  readonly prepared: PreparedCall[] = [];
  readonly pairs: readonly TransferPair[];
  readonly hasLengths: boolean;
  /** The call in progress, or the last one. */
  current: Call | undefined;
  readonly #drivers: Driver[];
  readonly #questions: readonly PreparedCall[];
  /** The calls that drop data, each with any that has to follow it. */
  readonly #discards: readonly PreparedCall[][];
  readonly #whole: Chunk;
  readonly #chunks = new Map<number, Chunk>();
  /** How many items are queued for certain, and how many surely fit. They keep a ring that blocks from having to. */
  #queued = 0;
  readonly #fitting: number;
  #walks = 0;

  constructor(
    private readonly ring: Subject,
    private readonly open: OpenRing,
  ) {
    const { shape, capacity } = open;
    const options = { callerOf: unoptimisedCaller, skipsCopies: true };
    this.#drivers = [open.producers[0], open.consumers[0]].map((side) => new Driver(ring, shape, side, options));
    if (ring.sampleRates) this.#drivers[0].time = { sampleTime: 0, hostTime: 1 };
    this.pairs = pairsOf(ring);
    this.hasLengths = layoutOf(ring).hasLengths;
    this.#fitting = this.hasLengths ? 1 : capacity + 1 - (ring.releaseEvery?.(capacity) ?? 1);
    const others = ROLES.flatMap((role, index) =>
      offeredCalls(ring, role)
        .filter((call) => call.effect !== "wait" && !call.isLast && call.carrier !== "prepared")
        .map((call): PreparedCall => ({ call, driver: this.#drivers[index], count: Number(call.effect === "skip") })),
    );
    this.#questions = others.filter(({ call }) => CHANGE_NOTHING.includes(call.effect));
    this.#discards = others.flatMap((other) => this.#discardsBy(other));
    this.#whole = allocateChunk(shape, capacity + 2);
    // A small whole number is never boxed on its way in.
    for (const plane of planesOf(shape, this.#whole)) (plane as unknown[]).fill(isBigElement(shape.element) ? 1n : 1);
  }

  /** From now on the ring gets arrays that it has not seen. */
  forgetChunks(): void {
    this.#chunks.clear();
  }

  /** Writes down the put or the take of a pair. */
  move(pair: TransferPair, which: "put" | "take", size: number, isRanged = false): void {
    const call = pair[which];
    const driver = this.#drivers[which === "put" ? 0 : 1];
    const hasSingles = !this.hasLengths && (isSingle(pair.put) || isSingle(pair.take));
    const count = !hasSingles ? size : this.ring.delay ? 1 : 1 + (size % MOST_SINGLES);
    if (count === 0 && !call.isBasic && !this.hasLengths) return;
    if (isSingle(call)) {
      const chunk = which === "put" && this.hasLengths ? this.#chunk(size) : this.#whole;
      for (let done = 0; done < (hasSingles ? count : 1); done++) this.prepared.push({ call, driver, count, chunk });
    } else if (isRanged && this.ring.ranges && call.parameters.includes("offset")) {
      this.prepared.push({ call, driver, count, chunk: this.#chunk(this.open.capacity + 2), start: count % 3 });
    } else this.prepared.push({ call, driver, count, chunk: this.#chunk(count) });
  }

  /** One of the calls that change nothing, each in its turn. */
  ask(turn: number): void {
    const question = this.#questions[turn % this.#questions.length] as PreparedCall | undefined;
    const samples = this.open.capacity * this.open.shape.channels;
    if (!question || (walksStorage(question.call) && this.#walks++ % Math.ceil(samples / SAMPLES_A_WALK) > 0)) return;
    this.prepared.push(question);
  }

  discard(turn: number): void {
    if (this.#discards.length > 0) this.prepared.push(...this.#discards[turn % this.#discards.length]);
  }

  /** Makes calls, and allocates nothing itself. False if it stopped at one that gave a promise. */
  run(calls: readonly PreparedCall[]): boolean {
    for (let index = 0; index < calls.length; index++) {
      const { call, driver, count, chunk, start, format } = calls[index];
      const isPut = call.effect === "put";
      const wouldWait = isPut ? this.#queued + (isSingle(call) ? 1 : count) > this.#fitting : this.#queued === 0;
      if (wouldWait && mayBlock(this.ring, call)) continue;
      this.current = call;
      driver.format = format;
      const moved = chunk ? driver.move(call, chunk, count, start) : driver.ask(call, count);
      if (typeof moved !== "number") {
        moved.catch(() => {});
        return false;
      }
      if (isPut) this.#queued = Math.min(this.#fitting, this.#queued + moved);
      else if (call.effect === "discard") this.#queued = 0;
      else if (call.effect === "take" || call.effect === "skip") this.#queued = Math.max(0, this.#queued - moved);
    }
    return true;
  }

  #discardsBy(prepared: PreparedCall): PreparedCall[][] {
    const { ring, open } = this;
    const { call } = prepared;
    if (CHANGE_NOTHING.includes(call.effect) || isMovable(call)) return [];
    // After these it is not known how much is queued, or when the room is back.
    const losesCount = call.side === "producer" || call.effect === "take";
    if (losesCount && (ring.whenFull === "block" || (ring.whenShort === "block" && call.effect === "take"))) return [];
    if (!call.parameters.includes("format")) return [[prepared]];
    const adoption = this.#questions.filter((question) => question.call.gives === "format");
    const formats = (ring.sampleRates ?? []).map((sampleRate) => ({ channels: open.shape.channels, sampleRate }));
    return formats.map((format) => [{ ...prepared, format }, ...adoption]);
  }

  #chunk(frames: number): Chunk {
    if (!this.#chunks.has(frames)) this.#chunks.set(frames, partOf(this.open.shape, this.#whole, 0, frames));
    return this.#chunks.get(frames) as Chunk;
  }
}
