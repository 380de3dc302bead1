import { atomically, countingRing, powerOfTwoFrom } from "../../overflow/counting-ring.js";

/** Each side trusts its own copy of its counter, so moving the shared ones would wreck it. */
export default countingRing({
  open(header) {
    const shared = atomically(Uint32Array)(header);
    let ownEnd = -1;
    let own = 0;
    return {
      load: (which) => (which === ownEnd ? own : shared.load(which)),
      store(which, value) {
        ownEnd = which;
        own = value >>> 0;
        shared.store(which, own);
      },
    };
  },
  holds: powerOfTwoFrom,
  distance: (written, read) => (written - read) >>> 0,
  slotOf: (counter, slots) => counter % slots,
});
