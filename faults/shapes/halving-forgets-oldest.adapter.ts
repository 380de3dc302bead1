import type { Fault } from "../../spec/fault.js";
import { Doubling, doublingAdapter } from "../right/shapes/doubling.js";

export const fault: Fault = {
  kind: "Growth reorders",
  only: "as a large queue shrinks",
  stage: "properties",
  clause: "full.grow",
};

class Broken extends Doubling {
  protected override halve(): void {
    this.samples = this.samples.slice(0, this.samples.length >> 1);
    this.oldest = 0;
  }
}

export default doublingAdapter(Broken);
