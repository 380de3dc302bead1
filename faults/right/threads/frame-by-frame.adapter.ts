/* A bulk call publishes each frame by itself, so the other side can see any part of it. */
import { defineAdapter } from "../../../spec/define-adapter.js";
import { bufferForFloats, consumerOver, floatsIn, producerOver } from "./spare-slot.js";

function oneByOne(array: Float32Array, move: (part: Float32Array) => number): number {
  let count = 0;
  while (count < array.length && move(array.subarray(count, count + 1)) === 1) count++;
  return count;
}

export default defineAdapter({
  threads: "spsc",
  createRing: bufferForFloats,
  attachProducer(buffer) {
    const { available, write } = producerOver(floatsIn(buffer));
    return { available, write: (source) => oneByOne(source, write) };
  },
  attachConsumer(buffer) {
    const { available, read } = consumerOver(floatsIn(buffer));
    return { available, read: (target) => oneByOne(target, read) };
  },
});
