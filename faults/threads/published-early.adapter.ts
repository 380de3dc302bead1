import { defineAdapter } from "../../spec/define-adapter.js";
import type { Fault } from "../../spec/fault.js";

export const fault: Fault = {
  kind: "The index or count is published before the data",
  stage: "interleave",
  clause: "memory.no-race",
};

const WRITE = 0;
const READ = 1;

export default defineAdapter({
  threads: "spsc",
  createRing: ({ capacity }) => ({
    header: new Int32Array(new SharedArrayBuffer(8)),
    data: new Float32Array(new SharedArrayBuffer((capacity + 1) * 4)),
  }),
  attachProducer: ({ header, data }) => ({
    write(source) {
      const start = Atomics.load(header, WRITE);
      const room = (Atomics.load(header, READ) - start - 1 + data.length) % data.length;
      const count = Math.min(source.length, room);
      // Wrong: this belongs after the copy.
      Atomics.store(header, WRITE, (start + count) % data.length);
      for (let done = 0; done < count; done++) data[(start + done) % data.length] = source[done];
      return count;
    },
  }),
  attachConsumer: ({ header, data }) => ({
    read(target) {
      const start = Atomics.load(header, READ);
      const queued = (Atomics.load(header, WRITE) - start + data.length) % data.length;
      const count = Math.min(target.length, queued);
      for (let done = 0; done < count; done++) target[done] = data[(start + done) % data.length];
      Atomics.store(header, READ, (start + count) % data.length);
      return count;
    },
  }),
});
