import type { Fault } from "../../spec/fault.js";
import { adapterFor, PlanarRing } from "./planar-ring.js";

class Ring extends PlanarRing {
  lastWrite = 0;

  override write(source: Float32Array[]): number {
    this.lastWrite = performance.now(); // Wrong: an AudioWorklet has no performance.
    return super.write(source);
  }
}

export default adapterFor(Ring);

export const fault: Fault = {
  kind: "The ring uses what an AudioWorklet lacks",
  only: "only when the AudioWorklet writes",
  stage: "worklet",
  clause: "call.no-throw",
};
