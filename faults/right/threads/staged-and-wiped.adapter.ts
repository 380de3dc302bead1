/* Writes pass through a shared staging area by `copyWithin`; reads use `slice`, and wipe their slots with `fill`. */
import { defineAdapter } from "../../../spec/define-adapter.js";
import { consumerOver, floatsIn, producerOver, type Storage } from "./spare-slot.js";

function open(buffer: SharedArrayBuffer): Storage<Float32Array> {
  const data = new Float32Array(buffer, 8);
  const slots = data.length / 2;
  return {
    ...floatsIn(buffer, slots),
    copyIn(slot, source, from, to) {
      data.set(source.subarray(from, to), slots);
      data.copyWithin(slot, slots, slots + to - from);
    },
    copyOut(slot, target, from, to) {
      target.set(data.slice(slot, slot + to - from), from);
      data.fill(0, slot, slot + to - from);
    },
  };
}

export default defineAdapter({
  threads: "spsc",
  createRing: ({ capacity }) => new SharedArrayBuffer(8 + 8 * (capacity + 1)),
  attachProducer: (handle) => producerOver(open(handle)),
  attachConsumer: (handle) => consumerOver(open(handle)),
});
