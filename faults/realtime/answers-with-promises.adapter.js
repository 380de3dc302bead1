import { allocates } from "./kinds.js";
import { claimingRealTime, PlainRing } from "./plain-ring.js";

export const fault = allocates("only the promise that it answers with");

class Ring extends PlainRing {
  // Wrong: an async function makes a promise for each call.
  async read(target) {
    return super.read(target);
  }
}

export default claimingRealTime(Ring);
