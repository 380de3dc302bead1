/* All or nothing going in, and silence for what is missing coming out. */
import { defineAdapter } from "../../../spec/define-adapter.js";
import { bufferForFloats, consumerOver, floatsIn, producerOver } from "./spare-slot.js";

export default defineAdapter({
  threads: "spsc",
  whenFull: "reject",
  whenShort: "pad",
  createRing: bufferForFloats,
  attachProducer(buffer) {
    const { available, write } = producerOver(floatsIn(buffer));
    return { available, write: (source) => (source.length <= available() ? write(source) : 0) };
  },
  attachConsumer(buffer) {
    const { available, read } = consumerOver(floatsIn(buffer));
    return {
      available,
      read(target) {
        const count = read(target);
        target.fill(0, count);
        return count;
      },
    };
  },
});
