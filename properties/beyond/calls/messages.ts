import fc from "fast-check";
import { counted, showValue } from "../../../spec/phrases.js";
import { laneLiteral, listLiteral } from "../../explain/literals.js";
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
    const hasPush = this.ring.offers.producer.includes("push");
    const send = (): boolean =>
      hasPush ? this.producer.push(message.slice()) : this.producer.writeMessage(length, (body) => body.set(message));
    if (!hasPush) this.script.giveUp();
    if (
      !this.call(
        { text: `push(${showValue(message)})`, code: () => `producer.push(${laneLiteral("uint8", message)})` },
        send,
      )
    )
      return;
    this.queued.push(message);
    this.#accepted++;
  }

  take(): void {
    const given = this.call("pop()", () => {
      if (this.ring.offers.consumer.includes("pop")) return this.consumer.pop();
      this.script.giveUp();
      let copy: Uint8Array | undefined;
      this.consumer.readMessage((body) => void (copy = body.slice()));
      return copy;
    });
    const due: Uint8Array | undefined = this.queued[0];
    this.expect(undefined, isSame(given, due), () => ({
      expected: showValue(due),
      assertion: `assert.deepEqual(result && [...result], ${due && listLiteral(due)});`,
    }));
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
      const code = (): string =>
        `consumer.popInto((target = new Uint8Array(${length + 2}).fill(${GUARD})).subarray(1, -1))`;
      session.expectCall(
        "message.into",
        { text: `popInto(${counted(length, "byte")})`, code },
        popInto,
        message?.length ?? -1,
      );
      session.expect("message.into", isSame(memory, expected), () => ({
        expected: `${showValue(message)} in the target`,
        assertion: `assert.deepEqual([...target], ${listLiteral(expected)});`,
        problem: `left ${showValue(memory)} in and round its target, expected ${showValue(expected)}`,
      }));
      session.queued.shift();
    },
  },
];
