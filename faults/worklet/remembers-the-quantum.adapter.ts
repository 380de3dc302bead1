import type { Fault } from "../../spec/fault.js";
import { adapterFor, PlanarRing } from "./planar-ring.js";

class Ring extends PlanarRing {
  #source: Float32Array | undefined;
  #copy: Float32Array[] = [];

  override write(source: Float32Array[]): number {
    if (source[0].length !== 128) return super.write(source);
    // Wrong: the browser gives process() the same arrays in every quantum, with new samples in them.
    if (source[0] !== this.#source) this.#copy = source.map((plane) => plane.slice());
    this.#source = source[0];
    return super.write(this.#copy);
  }
}

export default adapterFor(Ring);

export const fault: Fault = {
  kind: "A block is recognised by its array",
  stage: "worklet",
  clause: "worklet.capture",
};
