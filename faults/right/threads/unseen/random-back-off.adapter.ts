/* Right, but it draws lots to pause, so the explorer cannot run it twice the same way. */
import { defineAdapter } from "../../../../spec/define-adapter.js";
import { bufferForFloats, consumerOver, floatsIn, producerOver } from "../spare-slot.js";

export default defineAdapter({
  threads: "spsc",
  createRing: bufferForFloats,
  attachProducer(buffer) {
    const { available, write } = producerOver(floatsIn(buffer));
    return {
      write(source) {
        if (Math.random() < 0.1) available();
        return write(source);
      },
    };
  },
  attachConsumer: (buffer) => consumerOver(floatsIn(buffer)),
});
