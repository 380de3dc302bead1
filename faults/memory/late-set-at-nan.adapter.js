import { ringWith } from "../right/memory/ring.js";

export const fault = { kind: "A write goes unseen", stage: "interleave", clause: "memory.no-race" };

// Wrong: the index is published first. `set` takes an offset of NaN as 0.
export default ringWith({
  put({ data }, slot, value, publish) {
    publish();
    data.subarray(slot).set([value], Number.NaN);
  },
});
