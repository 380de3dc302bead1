import type { Fault } from "../../spec/fault.js";
import { LocalRing, localAdapter } from "../right/queue/local-ring.js";

export const fault: Fault = { kind: "Discarding goes wrong", stage: "properties", clause: "flush.room" };

class Ring extends LocalRing {
  #flushed = 0;

  override flush(): void {
    // Wrong: nothing ever takes this off again.
    this.#flushed += this.count;
    super.flush();
  }

  override room(): number {
    return super.room() - this.#flushed;
  }
}

export default localAdapter(Ring, {}, "flush", "available");
