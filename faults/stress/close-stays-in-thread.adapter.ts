import type { Fault } from "../../spec/fault.js";
import { adapt, Ring, SPARE } from "../right/stress/ring.js";

export const fault: Fault = {
  kind: "State that both sides need is not in shared memory",
  stage: "stress",
  clause: "close.seen",
};

const ID = SPARE;
// Wrong: every thread has a set of its own.
const closedSides = new Set<string>();

class Registered extends Ring {
  override close(): void {
    closedSides.add(`${this.header[ID]} ${this.isProducer}`);
  }

  override peerClosed(): boolean {
    return closedSides.has(`${this.header[ID]} ${!this.isProducer}`);
  }
}

const adapter = adapt(Registered, "close", "peerClosed");
let rings = 0;

export default {
  ...adapter,
  createRing(request) {
    const buffer = adapter.createRing(request);
    new Int32Array(buffer)[ID] = ++rings;
    return buffer;
  },
} satisfies typeof adapter;
