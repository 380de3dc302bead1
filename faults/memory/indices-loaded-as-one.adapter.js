import { ringWith } from "../right/memory/ring.js";

export const fault = { kind: "Atomics of mixed sizes", stage: "interleave", clause: "memory.no-race" };

// Wrong: the indices are stored as two Int32 and loaded as one BigUint64.
export default ringWith({
  indices({ buffer }) {
    const both = Atomics.load(new BigUint64Array(buffer, 0, 1), 0);
    return [Number(both & 0xffff_ffffn), Number(both >> 32n)];
  },
});
