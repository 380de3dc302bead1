import type { Fault } from "../../spec/fault.js";
import { adapterFor } from "./bases/ring.js";
import { WaitableRing, type Wish } from "./bases/waitable.js";

export const fault: Fault = {
  kind: "The end is reported with data unread",
  stage: "interleave",
  clause: "close.drains",
};

class Broken extends WaitableRing {
  override outcome({ isMet, closed }: Wish): boolean | undefined {
    // Wrong: the last write and the close can both fall between these two looks.
    return isMet() || (this.load(closed) === 1 ? false : undefined);
  }
}

export default adapterFor(Broken);
