import type { Adapter } from "../../spec/adapter.js";
import type { Fault } from "../../spec/fault.js";
import { SharedRing, sharedAdapter } from "../right/queue/shared-ring.js";

export const fault: Fault = { kind: "A question gets a wrong answer", stage: "properties", clause: "available.exact" };

export default {
  ...sharedAdapter(SharedRing, "available"),
  attachProducer(buffer) {
    const ring = new SharedRing(buffer);
    // Wrong: one of the slots always stays free.
    const available = (): number => ring.slots - ring.size();
    return { write: (source) => ring.write(source), available, isFull: () => available() === 0 };
  },
} satisfies Adapter<SharedArrayBuffer>;
