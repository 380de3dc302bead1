/* Bytes in Node's Buffer, at large capacities only, so that every byte value comes round many times. */
import { Buffer } from "node:buffer";
import { defineAdapter } from "../../../spec/define-adapter.js";
import { consumerOver, indicesIn, producerOver, type Storage } from "./spare-slot.js";

function open(shared: SharedArrayBuffer): Storage<Uint8Array> {
  const bytes = Buffer.from(shared, 8);
  return {
    slots: bytes.length,
    ...indicesIn(new Int32Array(shared, 0, 2)),
    copyIn: (slot, source, from, to) =>
      Buffer.from(source.buffer, source.byteOffset, source.length).copy(bytes, slot, from, to),
    copyOut: (slot, target, from, to) => bytes.copy(target, from, slot, slot + to - from),
  };
}

export default defineAdapter({
  threads: "spsc",
  element: "uint8",
  capacities: [1024, 4096],
  holds: (requested) => requested - 1,
  createRing: ({ capacity }) => new SharedArrayBuffer(8 + capacity),
  attachProducer: (handle) => producerOver(open(handle)),
  attachConsumer: (handle) => consumerOver(open(handle)),
});
