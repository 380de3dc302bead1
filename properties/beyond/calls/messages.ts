import fc from "fast-check";
import { showValue } from "../../../spec/phrases.js";
import { A_COUNT, type CallKind, NO_FIELDS } from "../kind.js";
import { Session } from "../session.js";

/** No message has this byte, so it shows what a call has left alone. */
const GUARD = 0xff;

function isSame(given: unknown, expected: Uint8Array | undefined): boolean {
  if (given === undefined || expected === undefined) return given === expected;
  const bytes = Object(given) as Uint8Array;
  return bytes.length === expected.length && expected.every((byte, index) => bytes[index] === byte);
}

/** A ring of messages, beside the list of those that it has accepted. */
export class MessageSession extends Session {
  readonly queued: Uint8Array[] = [];
  #bytesSent = 0;
  #accepted = 0;

  /** Whether a message fits is for the ring to say. */
  put(most: number): void {
    const length = Math.min(most, this.ring.maxMessage?.(this.open.capacity) ?? this.open.capacity >> 2);
    const message = Uint8Array.from({ length }, () => 1 + (this.#bytesSent++ % 251));
    const send = this.ring.offers.producer.includes("push")
      ? (): boolean => this.producer.push(message.slice())
      : (): boolean => this.producer.writeMessage(length, (body) => body.set(message));
    if (!this.call(`push(${showValue(message)})`, send)) return;
    this.queued.push(message);
    this.#accepted++;
  }

  take(): void {
    const given = this.call("pop()", () => {
      if (this.ring.offers.consumer.includes("pop")) return this.consumer.pop();
      let copy: Uint8Array | undefined;
      this.consumer.readMessage((body) => void (copy = body.slice()));
      return copy;
    });
    this.expect(undefined, isSame(given, this.queued[0]), showValue(this.queued[0]));
    this.queued.shift();
  }

  totals(): { put: number; take: number } {
    return { put: this.#accepted, take: this.#accepted - this.queued.length };
  }

  drain(): void {
    for (let left = this.queued.length; left >= 0; left--) this.take();
  }
}

export const MESSAGE_CALLS: readonly CallKind<MessageSession>[] = [
  { name: "put", generate: A_COUNT, perform: (session, { count = 1 }) => session.put(count) },
  { name: "take", generate: NO_FIELDS, perform: (session) => session.take() },
  {
    name: "popInto",
    clause: "message.into",
    generate: () => fc.record({ extra: fc.nat(9) }),
    perform(session, { extra = 0 }) {
      const message: Uint8Array | undefined = session.queued[0];
      const length = (message?.length ?? 0) + extra;
      // The target is a view, with a guard byte on each side.
      const [memory, expected] = [0, 1].map(() => new Uint8Array(length + 2).fill(GUARD));
      expected.set(message ?? [], 1);
      const popInto = (): number => session.consumer.popInto(memory.subarray(1, -1));
      session.expectCall("message.into", `popInto(${length} bytes)`, popInto, message?.length ?? -1);
      const problem = `left ${showValue(memory)} in and round its target, expected ${showValue(expected)}`;
      session.expect("message.into", isSame(memory, expected), `${showValue(message)} in the target`, problem);
      session.queued.shift();
    },
  },
];
