import type { Fault } from "../../spec/fault.js";
import { adapterFor, PlanarRing } from "./planar-ring.js";

class Ring extends PlanarRing {
  override read(target: Float32Array[]): number {
    const whole = [...target];
    const count = Math.min(target[0].length, this.queued());
    for (let channel = 0; channel < target.length; channel++) {
      target[channel] = whole[channel].subarray(0, count); // Wrong: the list that process() gets is frozen.
    }
    super.read(target);
    Object.assign(target, whole);
    return count;
  }
}

export default adapterFor(Ring);

export const fault: Fault = {
  kind: "The ring changes the list of channels that it is given",
  stage: "worklet",
  clause: "call.no-throw",
};
