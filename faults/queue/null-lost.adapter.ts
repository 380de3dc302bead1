import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = {
  kind: "Falsy values are lost",
  only: "only for null",
  stage: "properties",
  clause: "value.exact",
};

class Ring extends LocalRing {
  override at(index: number): unknown {
    // Wrong: null is a value.
    return super.at(index) ?? undefined;
  }
}

export default localAdapter(Ring, { element: "any" }, "push", "pop", "peek");
