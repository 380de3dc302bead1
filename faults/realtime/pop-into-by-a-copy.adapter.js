import { allocates } from "./kinds.js";
import { claimingRealTimeMessages, MessageRing } from "./message-ring.js";

export const fault = allocates("only in popInto");

class Ring extends MessageRing {
  popInto(target) {
    // Wrong: the message goes by way of a new array.
    const copy = new Uint8Array(target.length);
    const length = super.popInto(copy);
    target.set(copy.subarray(0, Math.max(0, length)));
    return length;
  }
}

export default claimingRealTimeMessages(Ring);
