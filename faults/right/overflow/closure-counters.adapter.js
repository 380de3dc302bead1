import {
  inClosure,
  inPrivateField,
  inWeakMap,
  masked,
  publishingRing,
  signed,
  unsigned,
} from "../../overflow/publishing-ring.js";

/** Moving only the counters that it publishes would wreck it. */
export default {
  ...publishingRing({ keep: () => inClosure(signed), slotOf: masked }),
  variants: {
    private: publishingRing({ keep: () => inPrivateField(signed), slotOf: masked }),
    "weak-map": publishingRing({ keep: () => inWeakMap(unsigned), slotOf: masked }),
    bigint: publishingRing({
      keep: () => inClosure((counter) => counter + 1n, 0n),
      slotOf: (counter, slots) => Number(counter % BigInt(slots)),
    }),
  },
};
