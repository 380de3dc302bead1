import { defineAdapter } from "../../spec/define-adapter.js";
import type { Fault } from "../../spec/fault.js";

export const fault: Fault = {
  kind: "The index or count is published before the data",
  only: "only for a message's length",
  stage: "interleave",
  clause: "message.whole",
};

const SLOT_BYTES = 16;
const LONGEST = SLOT_BYTES - 1;
const WRITE = 0;
const READ = 1;

/** One message a slot, after a byte for its length. Every access is atomic, so only the results show the fault. */
export default defineAdapter({
  threads: "spsc",
  layout: "messages",
  capacities: [32, 64, 256],
  maxMessage: () => LONGEST,
  createRing: ({ capacity }) => ({
    header: new Int32Array(new SharedArrayBuffer(8)),
    bytes: new Uint8Array(new SharedArrayBuffer(capacity)),
  }),
  attachProducer: ({ header, bytes }) => ({
    push(message: Uint8Array) {
      const start = Atomics.load(header, WRITE);
      const next = (start + SLOT_BYTES) % bytes.length;
      if (message.length > LONGEST || next === Atomics.load(header, READ)) return false;
      message.forEach((byte, index) => Atomics.store(bytes, start + 1 + index, byte));
      Atomics.store(header, WRITE, next);
      // Wrong: this belongs before the publish.
      Atomics.store(bytes, start, message.length);
      return true;
    },
  }),
  attachConsumer: ({ header, bytes }) => ({
    pop() {
      const start = Atomics.load(header, READ);
      if (start === Atomics.load(header, WRITE)) return undefined;
      const message = Uint8Array.from({ length: Atomics.load(bytes, start) }, (_, index) =>
        Atomics.load(bytes, start + 1 + index),
      );
      Atomics.store(header, READ, (start + SLOT_BYTES) % bytes.length);
      return message;
    },
  }),
});
