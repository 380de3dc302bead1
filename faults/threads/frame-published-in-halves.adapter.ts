import { defineAdapter } from "../../spec/define-adapter.js";
import type { Fault } from "../../spec/fault.js";

export const fault: Fault = {
  kind: "A frame is published before all of its channels",
  stage: "interleave",
  clause: "threads.no-tearing",
};

const WRITE = 0;
const READ = 1;

/** Every access is atomic, so there is no data race to find: only the results show the fault. */
export default defineAdapter({
  threads: "spsc",
  element: "int32",
  layout: "planar",
  createRing: ({ capacity, channels }) => ({
    header: new Int32Array(new SharedArrayBuffer(8)),
    lanes: Array.from({ length: channels }, () => new Int32Array(new SharedArrayBuffer(4 * (capacity + 1)))),
  }),
  attachProducer: ({ header, lanes }) => ({
    push(frame) {
      const slot = Atomics.load(header, WRITE);
      const next = (slot + 1) % lanes[0].length;
      if (next === Atomics.load(header, READ)) return false;
      lanes.forEach((lane, channel) => {
        Atomics.store(lane, slot, frame[channel]);
        // Wrong: this belongs after the last channel.
        Atomics.store(header, WRITE, next);
      });
      return true;
    },
  }),
  attachConsumer: ({ header, lanes }) => ({
    pop() {
      const slot = Atomics.load(header, READ);
      if (slot === Atomics.load(header, WRITE)) return undefined;
      const frame = Int32Array.from(lanes, (lane) => Atomics.load(lane, slot));
      Atomics.store(header, READ, (slot + 1) % lanes[0].length);
      return frame;
    },
  }),
});
