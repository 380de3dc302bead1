/* The storage is a subclass of a typed array, with a private field, and it checks the arrays that it is given. */
import { defineAdapter } from "../../../spec/define-adapter.js";
import { bufferForFloats, consumerOver, floatsIn, producerOver, type Storage } from "./spare-slot.js";

class Slots extends Float32Array<ArrayBufferLike> {
  readonly #label = "slots";

  check(array: Float32Array): void {
    const isAlike =
      ArrayBuffer.isView(this) &&
      array.constructor === Float32Array &&
      array[Symbol.toStringTag] === this[Symbol.toStringTag];
    if (!isAlike || !(this.buffer instanceof SharedArrayBuffer)) throw new TypeError(`not for these ${this.#label}`);
  }

  put(slot: number, source: Float32Array): void {
    this.check(source);
    super.set(source, slot);
  }
}

function open(buffer: SharedArrayBuffer): Storage<Float32Array> {
  const slots = new Slots(buffer, 8);
  return {
    ...floatsIn(buffer),
    copyIn: (slot, source, from, to) => slots.put(slot, source.subarray(from, to)),
    copyOut(slot, target, from, to) {
      let index = from;
      for (const value of slots.subarray(slot, slot + to - from)) target[index++] = value;
    },
  };
}

export default defineAdapter({
  threads: "spsc",
  createRing: bufferForFloats,
  attachProducer: (handle) => producerOver(open(handle)),
  attachConsumer: (handle) => consumerOver(open(handle)),
});
