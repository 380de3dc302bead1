import type { Subject } from "../../../spec/subject.js";
import { type CallName, call, type RingCall } from "../ring/calls.js";

/** One thread's calls. A gap stands for a call that the ring does not offer. */
export type Sequence = readonly (RingCall | undefined)[];

/** The calls that one side of a ring offers, by what they do. */
export class Vocabulary {
  #turn = 0;

  /**
   * @param movers The calls that move data: those that take a count, and those that move one frame or message.
   * @param sizeOf The argument of a call that moves one, where a scenario asks for this many.
   */
  constructor(
    private readonly offered: readonly string[],
    private readonly movers: { readonly many: readonly CallName[]; readonly one: readonly CallName[] },
    private readonly sizeOf: (count: number) => number = () => 1,
  ) {}

  call(name: CallName, size = 1): RingCall | undefined {
    return this.offered.includes(name) ? call(name, size) : undefined;
  }

  /** Every way to move `count` frames, or to move one if there is no other. */
  moves(count: number): RingCall[] {
    const many = this.movers.many.flatMap((name) => this.call(name, count) ?? []);
    const one = this.movers.one.flatMap((name) => this.call(name, this.sizeOf(count)) ?? []);
    return count === 1 || many.length === 0 ? [...many, ...one] : many;
  }

  /** One of those ways, and the next one the next time, so that sequences mix them. */
  move(count: number): RingCall {
    const ways = this.moves(count);
    return ways[this.#turn++ % ways.length];
  }

  waits(count: number): RingCall[] {
    return [this.call("waitFor", count), this.call("waitForAsync", count)].filter((wait) => wait !== undefined);
  }
}

export interface Vocabularies {
  readonly producer: Vocabulary;
  readonly consumer: Vocabulary;
}

/** The longest message that scenarios send. */
export function longestMessage(ring: Subject, capacity: number): number {
  return ring.maxMessage?.(capacity) ?? Math.floor(capacity / 4);
}

/** For messages, "one" stands for a short message and any other count for the longest. */
export function vocabulariesOf(ring: Subject, capacity: number): Vocabularies {
  const { producer, consumer } = ring.offers;
  if (ring.layout === "messages") {
    const longest = longestMessage(ring, capacity);
    const lengthFor = (count: number): number => (count === 1 ? Math.min(2, longest) : Math.min(count, longest));
    return {
      producer: new Vocabulary(producer, { many: [], one: ["push", "writeMessage"] }, lengthFor),
      consumer: new Vocabulary(consumer, { many: [], one: ["pop", "readMessage", "popInto"] }),
    };
  }
  return {
    producer: new Vocabulary(producer, {
      many: ["write", "writeSlices", "offer", "writeRecords", "writeBlock", "prepareBlock"],
      one: ["push"],
    }),
    consumer: new Vocabulary(consumer, { many: ["read", "readSlices", "readTimed"], one: ["pop"] }),
  };
}
