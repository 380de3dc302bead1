import type { Fault } from "../../spec/fault.js";
import { ByteRing, byteAdapter, HEADER } from "../right/messages/byte-ring.js";

export const fault: Fault = {
  kind: "A message header straddles the wrap",
  only: "only one byte past the end",
  stage: "properties",
  clause: "message.whole",
};

class Ring extends ByteRing {
  override putLength(position: number, length: number): void {
    if (position + HEADER !== this.bytes.length + 1) return super.putLength(position, length);
    // Wrong: a header that passes the end by one byte leaves that byte as it was.
    this.bytes.set([length, length >> 8, length >> 16], position);
  }
}

export default byteAdapter(Ring);
