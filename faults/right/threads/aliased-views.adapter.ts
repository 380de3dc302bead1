/* Floats are copied as bytes, through views that are made at each call and overlap others. */
import { defineAdapter } from "../../../spec/define-adapter.js";
import { consumerOver, indicesIn, producerOver, type Storage } from "./spare-slot.js";

function bytesOf(array: Float64Array, from: number, to: number): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset + 8 * from, 8 * (to - from));
}

function open(buffer: SharedArrayBuffer): Storage<Float64Array> {
  return {
    slots: buffer.byteLength / 8 - 1,
    ...indicesIn(new globalThis.Uint32Array(buffer)),
    copyIn: (slot, source, from, to) => new Uint8Array(buffer).set(bytesOf(source, from, to), 8 + 8 * slot),
    copyOut: (slot, target, from, to) =>
      bytesOf(target, from, to).set(bytesOf(new Float64Array(buffer, 8), slot, slot + to - from)),
  };
}

export default defineAdapter({
  threads: "spsc",
  element: "float64",
  createRing: ({ capacity }) => new SharedArrayBuffer(8 * (capacity + 2)),
  attachProducer: (handle) => producerOver(open(handle)),
  attachConsumer: (handle) => consumerOver(open(handle)),
});
