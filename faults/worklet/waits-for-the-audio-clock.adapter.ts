import type { Fault } from "../../spec/fault.js";
import { adapterFor, PlanarRing } from "./planar-ring.js";

const scope = globalThis as { currentTime?: number };
const seconds = (): number => scope.currentTime ?? Date.now() / 1000;

class Ring extends PlanarRing {
  override read(target: Float32Array[]): number {
    const giveUpAt = seconds() + 0.001;
    if (this.queued() === 0) while (seconds() < giveUpAt); // Wrong: currentTime stands still during process().
    return super.read(target);
  }
}

export default adapterFor(Ring);

export const fault: Fault = {
  kind: "The ring blocks on the audio thread",
  only: "by spinning on the audio clock",
  stage: "worklet",
  clause: "call.returns",
};
