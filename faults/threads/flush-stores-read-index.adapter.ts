import type { Producer } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { adapterFor, READ, Ring, WRITE } from "./bases/ring.js";

export const fault: Fault = {
  kind: "A clear or flush stores the other side's index",
  stage: "interleave",
  clause: "flush.discards",
};

class Broken extends Ring {
  override producer(): Producer<number, Float32Array> {
    // Wrong: a consumer in mid-call goes on from the index that it loaded before.
    return { ...super.producer(), flush: () => this.publish(READ, this.load(WRITE)) };
  }
}

export default adapterFor(Broken);
