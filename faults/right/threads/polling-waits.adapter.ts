/* The waits need no notify: they look, nap for a millisecond, and watch the clock. */
import type { SideCalls } from "../../../spec/contract.js";
import { defineAdapter } from "../../../spec/define-adapter.js";
import { bufferForFloats, consumerOver, floatsIn, producerOver } from "./spare-slot.js";

const nowhere = new Int32Array(new SharedArrayBuffer(4));

function waitsOn(available: () => number): Pick<SideCalls, "waitFor" | "waitForAsync"> {
  return {
    waitFor(count, timeoutMs) {
      const start = process.hrtime.bigint();
      while (available() < count) {
        if (Number(process.hrtime.bigint() - start) / 1e6 >= timeoutMs) return false;
        Atomics.wait(nowhere, 0, 0, 1);
      }
      return true;
    },
    async waitForAsync(count, timeoutMs) {
      const start = performance.now();
      while (available() < count) {
        if (performance.now() - start >= timeoutMs) return false;
        await new Promise((resolve) => setTimeout(resolve, 1));
      }
      return true;
    },
  };
}

export default defineAdapter({
  threads: "spsc",
  createRing: bufferForFloats,
  attachProducer(buffer) {
    const producer = producerOver(floatsIn(buffer));
    return { ...producer, ...waitsOn(producer.available) };
  },
  attachConsumer(buffer) {
    const consumer = consumerOver(floatsIn(buffer));
    return { ...consumer, ...waitsOn(consumer.available) };
  },
});
