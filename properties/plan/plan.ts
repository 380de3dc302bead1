import type { Subject } from "../../spec/subject.js";
import { type Call, countOf, type Op, offered, READS, type Run, SINGLES, SLICES, sideOf, WRITES } from "../calls.js";
import { Oracle } from "../oracle.js";

export type Size = Omit<Run, "calls">;

/** Which calls move the data. */
export interface Style {
  readonly write: Op;
  readonly read: Op;
}

/** What may be added to a call that moves data. */
export type Extras = Partial<Call>;

/** The plainest way to move data first, then the other calls that the ring has. */
export function stylesOf(ring: Subject): Style[] {
  const [writes, reads] = [offered(ring, WRITES), offered(ring, READS)];
  if (writes.length === 0 || reads.length === 0) return [];
  return Array.from({ length: Math.max(writes.length, reads.length) }, (_, index) => ({
    write: writes[index] ?? writes[0],
    read: reads[index] ?? reads[0],
  }));
}

/** A call that moves `count` frames. */
export function move(op: Op, count: number, extras: Extras = {}): Call {
  return SLICES.includes(op) ? { op, count, max: count, ...extras } : { op, count, ...extras };
}

/** The most frames that a call asks to move. */
export function demandOf(call: Call): number {
  return SLICES.includes(call.op) ? Math.min(countOf(call), call.max ?? Infinity) : countOf(call);
}

/** Builds a run, and follows it in the model so that a call can be aimed: at the room, the data, the wrap. */
export class Plan {
  readonly calls: Call[] = [];
  oracle: Oracle;
  /** The length of the messages that `write` sends. */
  messageLength = 3;
  #other: Oracle | undefined;

  constructor(
    readonly ring: Subject,
    readonly size: Size,
    readonly style: Style = stylesOf(ring)[0],
  ) {
    this.oracle = new Oracle(ring, size);
  }

  get run(): Run {
    return { ...this.size, calls: this.calls };
  }

  /** What the ring holds; for messages, more of them than it can. */
  get capacity(): number {
    if (this.ring.layout !== "messages") return this.oracle.model.capacity;
    return Math.min(80, Math.floor(this.ring.holds(this.oracle.requested) / (this.messageLength + 1)) + 1);
  }

  get room(): number {
    return this.ring.layout === "messages" ? this.capacity : this.oracle.room().most;
  }

  queued(by = 0): number {
    return this.oracle.queued({ op: "read", by });
  }

  /** Adds those of the calls that the ring has and the contract allows now. */
  add(...calls: Call[]): this {
    for (const call of calls) {
      const isPossible = call.op === "swap" ? this.#other : call.op !== "copyRing" || !this.#other;
      const isNothing = call.count === 0 && SINGLES.includes(call.op);
      if (!isPossible || isNothing || !this.oracle.allows(call)) continue;
      this.calls.push(call);
      this.#assume(call);
    }
    return this;
  }

  write(count: number, extras: Extras = {}): this {
    const length = this.ring.layout === "messages" ? { length: this.messageLength } : undefined;
    return count > 0 ? this.add(move(this.style.write, count, { ...length, ...extras })) : this;
  }

  read(count: number, extras: Extras = {}): this {
    return count > 0 ? this.add(move(this.style.read, count, extras)) : this;
  }

  fill(): this {
    return this.write(this.room);
  }

  /** Every reader reads all that it has. */
  empty(): this {
    for (const by of this.oracle.readers) this.read(this.queued(by), by > 0 ? { by } : {});
    return this;
  }

  /** Moves an empty ring on by this many frames. */
  advance(frames: number, most = Infinity): this {
    for (let left = frames; left > 0; ) {
      const count = Math.min(left, most, this.ring.layout === "messages" ? 1 : this.room);
      if (count === 0) break;
      this.write(count).empty();
      left -= count;
    }
    return this;
  }

  /** Asks everything that the ring will answer without changing. */
  look(): this {
    for (const by of this.oracle.readers) {
      const queued = this.queued(by);
      const who = by > 0 ? { by } : {};
      this.add(
        { op: "available", ...who },
        { op: "isEmpty", ...who },
        { op: "isFull", ...who },
        { op: "peek", ...who },
      );
      const indices = queued <= 4 ? [0, 1, 2, 3, 4].slice(0, queued + 1) : [0, 1, queued >> 1, queued - 1, queued];
      for (const index of indices) this.add({ op: "at", index, ...who });
    }
    const side = "producer";
    return this.add({ op: "available", side }, { op: "isEmpty", side }, { op: "isFull", side });
  }

  /** Reads all that is queued, in a copy too, and then tries for more. */
  drain(): this {
    for (let ring = this.#other ? 2 : 1; ring > 0; ring--) {
      this.empty();
      for (const by of this.oracle.readers) this.read(1, by > 0 ? { by } : {});
      this.add({ op: "swap" });
    }
    return this;
  }

  /** What a right ring most likely does with a call. */
  #assume(call: Call): void {
    const { oracle, ring } = this;
    const { op } = call;
    if (op === "swap" || op === "copyRing") {
      [this.oracle, this.#other] = [op === "swap" ? (this.#other as Oracle) : oracle.copy(), oracle];
      return;
    }
    const demand = demandOf(call);
    const isWrite = WRITES.includes(op);
    if (isWrite || READS.includes(op) || op === "skip") {
      const policy = sideOf(call) === "producer" ? ring.whenFull : ring.whenShort;
      const there = isWrite ? oracle.room().most : oracle.queued(call);
      const isRefused = policy === "reject" && (op === "write" || op === "read");
      const moved = demand <= there || policy === "overwrite" ? demand : isRefused ? 0 : there;
      if (isWrite) oracle.model.appendBlanks(moved);
      else oracle.model.skip(moved, oracle.readerOf(call));
    }
    oracle.apply(call);
  }
}
