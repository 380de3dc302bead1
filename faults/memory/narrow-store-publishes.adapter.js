import { HEAD, ringWith } from "../right/memory/ring.js";

export const fault = {
  kind: "A load is ordered after a store that it did not read",
  stage: "interleave",
  clause: "memory.no-race",
};

// Wrong: the consumer reads the second store, which is of another size, and not the first.
export default {
  ...ringWith({
    publish({ buffer, header }, head, before) {
      Atomics.store(header, HEAD, before);
      Atomics.store(new Uint16Array(buffer, 0, 1), 0, head);
    },
  }),
  capacities: [1, 2, 3, 4, 16, 1000],
};
