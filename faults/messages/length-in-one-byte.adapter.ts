import type { Fault } from "../../spec/fault.js";
import { ByteRing, byteAdapter } from "../right/messages/byte-ring.js";

export const fault: Fault = {
  kind: "A length does not fit its header",
  only: "only for 256 bytes",
  stage: "properties",
  clause: "message.whole",
};

class Ring extends ByteRing {
  override putLength(position: number, length: number): void {
    // Wrong: 256 does not fit in the short form either.
    super.putLength(position, length <= 256 ? length & 0xff : length);
  }
}

export default byteAdapter(Ring);
