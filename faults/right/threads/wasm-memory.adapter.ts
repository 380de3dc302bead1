/* The ring lives in a shared WebAssembly.Memory, which only JavaScript touches. */
import { defineAdapter } from "../../../spec/define-adapter.js";
import { consumerOver, floatsIn, producerOver, type Storage } from "./spare-slot.js";

function open({ memory, slots }: { memory: WebAssembly.Memory; slots: number }): Storage<Float32Array> {
  return floatsIn(memory.buffer, slots);
}

export default defineAdapter({
  threads: "spsc",
  createRing: ({ capacity }) => {
    const pages = Math.ceil((12 + 4 * capacity) / 65_536);
    return { memory: new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true }), slots: capacity + 1 };
  },
  attachProducer: (handle) => producerOver(open(handle)),
  attachConsumer: (handle) => consumerOver(open(handle)),
});
