import type { Fault } from "../../spec/fault.js";
import { adapterFor, PlanarRing } from "./planar-ring.js";

class Ring extends PlanarRing {
  override read(target: Float32Array[]): number {
    const written = Atomics.load(this.indices, 0);
    if (this.queued() === 0) Atomics.wait(this.indices, 0, written, 0.01); // Wrong: this throws in an AudioWorklet.
    return super.read(target);
  }
}

export default adapterFor(Ring);

export const fault: Fault = {
  kind: "The ring blocks on the audio thread",
  stage: "worklet",
  clause: "call.no-throw",
};
