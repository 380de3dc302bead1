/* Every copy passes through one scratch array at the top of the module, which each thread has for itself. */
import { defineAdapter } from "../../../spec/define-adapter.js";
import { bufferForFloats, consumerOver, floatsIn, producerOver, type Storage } from "./spare-slot.js";

const { load, store } = Atomics;
let scratch = new Float32Array(0);

function open(buffer: SharedArrayBuffer): Storage<Float32Array> {
  const plain = floatsIn(buffer);
  const words = new Int32Array(buffer, 0, 2);
  const reserve = (length: number): void => {
    if (scratch.length < length) scratch = new Float32Array(2 * length);
  };
  return {
    slots: plain.slots,
    load: (side) => load(words, side === "write" ? 0 : 1),
    store: (side, index) => void store(words, side === "write" ? 0 : 1, index),
    copyIn(slot, source, from, to) {
      reserve(to - from);
      scratch.set(source.subarray(from, to));
      // If the threads shared the scratch, the other could spoil it here.
      load(words, 0);
      plain.copyIn(slot, scratch, 0, to - from);
    },
    copyOut(slot, target, from, to) {
      reserve(to - from);
      plain.copyOut(slot, scratch, 0, to - from);
      load(words, 1);
      target.set(scratch.subarray(0, to - from), from);
    },
  };
}

export default defineAdapter({
  threads: "spsc",
  createRing: bufferForFloats,
  attachProducer: (handle) => producerOver(open(handle)),
  attachConsumer: (handle) => consumerOver(open(handle)),
});
