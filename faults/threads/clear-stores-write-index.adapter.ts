import type { Consumer } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { adapterFor, READ, Ring, WRITE } from "./bases/ring.js";

export const fault: Fault = {
  kind: "A clear or flush stores the other side's index",
  only: "only in clear",
  stage: "interleave",
  clause: "clear.discards",
};

class Broken extends Ring {
  override consumer(): Consumer<number, Float32Array> {
    // Wrong: a producer in mid-call goes on from the index that it loaded before.
    return { ...super.consumer(), clear: () => this.publish(WRITE, this.load(READ)) };
  }
}

export default adapterFor(Broken);
