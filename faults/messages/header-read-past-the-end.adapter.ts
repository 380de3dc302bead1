import type { Fault } from "../../spec/fault.js";
import { ByteRing, byteAdapter } from "../right/messages/byte-ring.js";

export const fault: Fault = {
  kind: "A message header straddles the wrap",
  only: "only when reading, where it throws",
  stage: "properties",
  clause: "call.no-throw",
};

class Ring extends ByteRing {
  override getLength(position: number): number {
    // Wrong: a DataView throws when the header passes the end of storage.
    return new DataView(this.bytes.buffer, this.bytes.byteOffset).getUint32(position, true);
  }
}

export default byteAdapter(Ring);
