import type { Fault } from "../../spec/fault.js";
import { ByteRing, byteAdapter } from "../right/messages/byte-ring.js";

export const fault: Fault = {
  kind: "A message never fits an empty ring",
  only: "only on the last byte of storage",
  stage: "properties",
  clause: "message.fits",
};

class Ring extends ByteRing {
  override fits(length: number): boolean {
    const isOnLastByte = this.indices[0] === this.bytes.length - 1;
    // Wrong: on the last byte it asks for one more than it needs.
    return super.fits(isOnLastByte ? length + 1 : length);
  }
}

export default byteAdapter(Ring);
