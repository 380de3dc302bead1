import type { Fault } from "../../spec/fault.js";
import { ByteRing, byteAdapter, HEADER } from "../right/messages/byte-ring.js";

export const fault: Fault = { kind: "An empty message is lost", stage: "properties", clause: "message.whole" };

class Ring extends ByteRing {
  override peek(): Uint8Array | undefined {
    // Wrong: a header alone is a message too.
    return this.used() <= HEADER ? undefined : super.peek();
  }
}

export default byteAdapter(Ring);
