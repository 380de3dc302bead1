import type { Fault } from "../../spec/fault.js";
import { ByteRing, byteAdapter, HEADER } from "../right/messages/byte-ring.js";

export const fault: Fault = {
  kind: "A copy is not split at the end of storage",
  only: "only for the body of a message",
  stage: "properties",
  clause: "message.whole",
};

class Ring extends ByteRing {
  override get(position: number, length: number): Uint8Array {
    if (length <= HEADER) return super.get(position, length);
    const start = position % this.bytes.length;
    // Wrong: a body that passes the end of storage goes on at its start.
    return Uint8Array.from({ length }, (_, index) => this.bytes[start + index]);
  }
}

export default byteAdapter(Ring);
