import { ringWith } from "../right/memory/ring.js";

export const fault = { kind: "Growable memory is said not to be", stage: "interleave", clause: "memory.no-race" };

// Wrong: in memory that can grow, the index is published before the data.
export default ringWith({
  allocate: (bytes) => new SharedArrayBuffer(bytes, { maxByteLength: 2 * bytes }),
  put({ buffer, data }, slot, value, publish) {
    if (buffer.growable) publish();
    data[slot] = value;
    if (!buffer.growable) publish();
  },
});
