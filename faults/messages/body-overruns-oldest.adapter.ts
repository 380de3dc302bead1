import type { Fault } from "../../spec/fault.js";
import { ByteRing, byteAdapter, HEADER } from "../right/messages/byte-ring.js";

export const fault: Fault = {
  kind: "A message overwrites the oldest",
  only: "only when nearly full",
  stage: "properties",
  clause: "message.whole",
};

class Ring extends ByteRing {
  override fits(length: number): boolean {
    // Wrong: the header takes room too.
    return length < this.bytes.length - Math.max(HEADER, this.used());
  }
}

export default byteAdapter(Ring);
