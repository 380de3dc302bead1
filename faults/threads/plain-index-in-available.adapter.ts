import type { Consumer } from "../../spec/contract.js";
import type { Fault } from "../../spec/fault.js";
import { adapterFor, READ, Ring, WRITE } from "./bases/ring.js";

export const fault: Fault = {
  kind: "Indices are shared without `Atomics`",
  only: "only in available",
  stage: "interleave",
  clause: "memory.no-race",
};

class Broken extends Ring {
  override consumer(): Consumer<number, Float32Array> {
    const { header, data } = this;
    // Wrong: a side may read its own index like this, but not the other's.
    return { ...super.consumer(), available: () => (header[WRITE] - header[READ] + data.length) % data.length };
  }
}

export default adapterFor(Broken);
