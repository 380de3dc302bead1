import type { Fault } from "../../spec/fault.js";
import { adapterFor, PlanarRing } from "./planar-ring.js";

const decoder = new TextDecoder(); // Wrong: an AudioWorklet has no TextDecoder.

class Ring extends PlanarRing {
  readonly label = decoder.decode(Uint8Array.of(0x50, 0x43, 0x4d));
}

export default adapterFor(Ring);

export const fault: Fault = {
  kind: "The ring uses what an AudioWorklet lacks",
  only: "as its module loads",
  stage: "worklet",
  clause: "worklet.loads",
};
