import { CUT, overflowFault } from "./kinds.js";
import { inClosure, publishingRing } from "./publishing-ring.js";

export const fault = overflowFault(CUT, "only with a BigInt in each side's closure");

// Wrong: the slot comes from the low 32 bits alone.
export default publishingRing({
  keep: () => inClosure((counter) => counter + 1n, 0n),
  slotOf: (counter, slots) => Number(BigInt.asUintN(32, counter)) % slots,
  holds: (asked) => asked,
});
