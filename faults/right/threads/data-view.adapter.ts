/* Big-endian samples in a DataView that comes in the handle, and 64-bit indices in a buffer of their own. */
import { defineAdapter } from "../../../spec/define-adapter.js";
import { consumerOver, producerOver, type Storage } from "./spare-slot.js";

interface Handle {
  indices: BigUint64Array;
  parts: Map<string, DataView>;
}

function open({ indices, parts }: Handle): Storage<Int16Array> {
  const samples = parts.get("samples") as DataView;
  return {
    slots: samples.byteLength / 2,
    load: (side) => Number(Atomics.load(indices, side === "write" ? 0 : 1)),
    store: (side, index) => void Atomics.store(indices, side === "write" ? 0 : 1, BigInt(index)),
    copyIn(slot, source, from, to) {
      for (let index = from; index < to; index++) samples.setInt16(2 * (slot + index - from), source[index]);
    },
    copyOut(slot, target, from, to) {
      for (let index = from; index < to; index++) target[index] = samples.getInt16(2 * (slot + index - from));
    },
  };
}

export default defineAdapter({
  threads: "spsc",
  element: "int16",
  createRing: ({ capacity }): Handle => ({
    indices: new BigUint64Array(new SharedArrayBuffer(16)),
    parts: new Map([["samples", new DataView(new SharedArrayBuffer(2 * (capacity + 2)), 2)]]),
  }),
  attachProducer: (handle) => producerOver(open(handle)),
  attachConsumer: (handle) => consumerOver(open(handle)),
});
