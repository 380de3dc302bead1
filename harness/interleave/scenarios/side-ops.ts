import type { Role } from "../../../spec/call-spec.js";
import type { Call } from "../../../spec/calls.js";
import { layoutOf } from "../../../spec/layouts.js";
import { type CallFilter, isMovable, isSingle, offeredCalls } from "../../../spec/offered.js";
import { type Op, opOf } from "../../../spec/op.js";
import { longestMessage, type Subject } from "../../../spec/subject.js";

/** One thread's calls. A gap stands for a call that the ring does not offer. */
export type OpSequence = readonly (Op | undefined)[];

/** The ops that one side of a ring can make while other threads run, found by the columns of the table of calls. */
export class SideOps {
  #turn = 0;

  /** @param capacity What the ring really holds. */
  constructor(
    private readonly ring: Subject,
    private readonly role: Role,
    private readonly capacity: number,
  ) {}

  /** An op for each call with these columns, for `count` frames where it takes a count. */
  all(filter: CallFilter, count = 1): Op[] {
    return this.#calls(filter).map((call) => this.#op(call, count));
  }

  first(filter: CallFilter, count = 1): Op | undefined {
    return this.all(filter, count)[0];
  }

  /** Every way to move `count` frames, or to move one if there is no other. */
  moves(count: number): Op[] {
    const calls = this.#calls({ effect: this.role === "producer" ? "put" : "take" }).filter(isMovable);
    const bulk = calls.filter((call) => !isSingle(call));
    const single = count === 1 || bulk.length === 0 ? calls.filter(isSingle) : [];
    const ranged = this.ring.ranges && count > 1 ? bulk.filter(({ parameters }) => parameters[1] === "offset") : [];
    return [
      ...[...bulk, ...single].map((call) => this.#op(call, count)),
      ...ranged.map((call) => ({ ...this.#op(call, count), offset: 1, after: 1 })),
    ];
  }

  /** One of those ways, and the next one the next time, so that sequences mix them. */
  move(count: number): Op {
    const ways = this.moves(count);
    return ways[this.#turn++ % ways.length];
  }

  /** The calls that throw away what is queued, and after which both sides go on as before. */
  discards(): Op[] {
    const calls = this.#calls({ effect: "discard", isLast: undefined });
    return calls.filter(({ parameters }) => parameters.length === 0).map((call) => this.#op(call, 1));
  }

  /** A call that prepares for another is made with that one. */
  #calls(filter: CallFilter): Call[] {
    const calls = offeredCalls(this.ring, this.role, { ...filter, needsIdleRing: undefined });
    return calls.filter(({ effect, carrier }) => effect !== "none" || carrier === undefined);
  }

  /** For messages, a count of one stands for a short message, and any other for one of that many bytes. */
  #op(call: Call, count: number): Op {
    const { effect, carrier, parameters } = call;
    if (effect === "put" && layoutOf(this.ring).hasLengths) {
      return opOf(call, this.role, { length: Math.min(Math.max(2, count), longestMessage(this.ring, this.capacity)) });
    }
    if (parameters.includes("index")) return opOf(call, this.role, { index: carrier === "value" ? count - 1 : 0 });
    const isCounted = isMovable(call) ? !isSingle(call) : parameters.includes("count");
    return opOf(call, this.role, isCounted ? { count } : {});
  }
}

export type BothSides = Readonly<Record<Role, SideOps>>;

export function sidesOf(ring: Subject, capacity: number): BothSides {
  return { producer: new SideOps(ring, "producer", capacity), consumer: new SideOps(ring, "consumer", capacity) };
}
