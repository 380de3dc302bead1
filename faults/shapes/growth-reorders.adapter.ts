import type { Fault } from "../../spec/fault.js";
import { Doubling, doublingAdapter } from "../right/shapes/doubling.js";

export const fault: Fault = { kind: "Growth reorders", stage: "properties", clause: "full.grow" };

class Broken extends Doubling {
  protected override resize(length: number): void {
    if (length < this.samples.length) return super.resize(length);
    const larger = new Float32Array(length);
    larger.set(this.samples);
    this.samples = larger;
  }
}

export default doublingAdapter(Broken);
