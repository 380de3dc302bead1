import type { Fault } from "../../spec/fault.js";
import { ByteRing, byteAdapter } from "../right/messages/byte-ring.js";

export const fault: Fault = {
  kind: "A length does not fit its header",
  only: "only over 65,535 bytes",
  stage: "properties",
  clause: "message.whole",
};

class Ring extends ByteRing {
  override getLength(position: number): number {
    // Wrong: a message may be longer than 65,535 bytes.
    return super.getLength(position) & 0xffff;
  }
}

export default byteAdapter(Ring);
