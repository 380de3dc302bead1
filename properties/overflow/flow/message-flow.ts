import type { Consumer } from "../../../spec/contract.js";
import { counted, showValue } from "../../../spec/phrases.js";
import type { QueuePicture } from "../../../spec/results.js";
import type { OpenRing, Subject } from "../../../spec/subject.js";
import { type CallName, Flow, type FlowPlan, Mismatch } from "./flow.js";
import type { Pattern } from "./pattern.js";

/** The longest message that this stage sends through a ring that really holds `capacity` bytes. */
export function longestMessage(subject: Subject, capacity: number): number {
  return Math.min(subject.maxMessage?.(capacity) ?? Infinity, Math.ceil(capacity / 5));
}

/** The length of every message that `advance` sends: with the usual header of four bytes, a power of two. */
export function steadyLength(subject: Subject, capacity: number): number {
  return Math.min(longestMessage(subject, capacity), Math.max(16, 2 ** Math.floor(Math.log2(capacity / 256))) - 4);
}

/** Messages cut from the pattern one after another, so that a position counts bytes of payload. */
export class MessageFlow extends Flow {
  /** The lengths of the queued messages, oldest first. */
  #lengths: number[] = [];
  #wasAccepted = false;

  constructor(
    ring: OpenRing,
    plan: FlowPlan,
    readonly pattern: Pattern,
  ) {
    super(ring, plan);
  }

  advance(count: number): void {
    const length = steadyLength(this.plan.subject, this.ring.capacity);
    const end = this.written + count;
    for (let way = Math.max(this.puts.length, this.takes.length) - 1; this.written < end; way--) {
      this.#trip(way, Math.min(length, end - this.written));
    }
  }

  hurry(count: number): void {
    const longest = longestMessage(this.plan.subject, this.ring.capacity);
    const end = this.written + count;
    // Lengths vary, so that headers fall everywhere.
    while (this.written < end) this.#trip(0, longest - (this.written % Math.ceil(longest / 8)));
  }

  drainTo(size: number): void {
    while (this.size > size) this.make([this.takes[0], 1]);
  }

  describe(): string {
    const { name, amount } = this;
    if (name !== "push" && name !== "writeMessage") return `${name}()`;
    return `${name}(${showValue(this.pattern.chunk(this.written, amount))})`;
  }

  picture(): QueuePicture {
    const oldest = this.#lengths.slice(0, 8).map((length) => counted(length, "byte"));
    return { capacity: this.ring.capacity, size: this.#lengths.length, oldest };
  }

  protected perform(name: CallName, amount: number): void {
    if (name === "push" || name === "writeMessage") {
      this.#send(name, amount);
    } else if (name === "clear" || name === "flush") {
      this.#lengths = [];
      this.discard(name);
    } else {
      for (const consumer of this.consumers) this.#ask(consumer, name);
      if (name === "pop" || name === "readMessage") this.taken += this.#lengths.shift() ?? 0;
    }
  }

  /** One message in, and all but the newest out. */
  #trip(way: number, length: number): void {
    this.make([this.puts[way] ?? this.puts[0], length]);
    const keep = this.#lengths.length > 1 ? 1 : Number(this.#wasAccepted);
    while (this.#lengths.length > keep) this.make([this.takes[way] ?? this.takes[0], 1]);
  }

  #send(name: "push" | "writeMessage", length: number): void {
    // Which messages such a ring drops depends on its headers, so it is never asked to.
    if (this.plan.subject.whenFull === "overwrite" && this.#lengths.length > 1) return;
    const message = this.pattern.chunk(this.written, length) as Uint8Array;
    const result =
      name === "push"
        ? this.producer.push?.(message)
        : this.producer.writeMessage?.(length, (body) => body.set(message));
    this.#wasAccepted = result !== false || this.#lengths.length === 0;
    this.expect(result, this.#wasAccepted);
    if (!this.#wasAccepted) return;
    this.#lengths.push(length);
    this.written += length;
  }

  #ask(consumer: Consumer, name: CallName): void {
    const isEmpty = this.#lengths.length === 0;
    if (name === "isEmpty") return this.expect(consumer.isEmpty?.(), isEmpty);
    if (name === "pop" || name === "peek") return this.#expectOldest(consumer[name]?.());
    if (name === "readMessage") {
      const result = consumer.readMessage?.((body) => this.#expectOldest(body));
      if (isEmpty || result !== true) this.expect(result, !isEmpty);
      return;
    }
    const available = consumer.available?.();
    if (!isEmpty && !(Number(available) > 0)) throw new Mismatch(showValue(available), "more than 0");
    this.expect(available, isEmpty ? 0 : available);
  }

  #expectOldest(actual: unknown): void {
    if (this.#lengths.length === 0) return this.expect(actual, undefined);
    const [length] = this.#lengths;
    const body = actual as Uint8Array | undefined;
    if (body?.length !== length || !this.pattern.matches(body, this.taken, length)) {
      throw new Mismatch(showValue(actual), showValue(this.pattern.chunk(this.taken, length)));
    }
    this.trace?.push({ call: this.describe(), actual: showValue(actual) });
  }
}
