import { FurtherCalls } from "./further-calls.js";
import { allocates } from "./kinds.js";
import { claimingRealTime } from "./plain-ring.js";

export const fault = allocates("only in writeRecords");

class Ring extends FurtherCalls {
  writeRecords(count, copy) {
    // Wrong: a new array for each call.
    this.staged = new Array(count + 1);
    return super.writeRecords(count, copy);
  }
}

export default claimingRealTime(Ring);
