import { ByteStream, byteStreamAdapter } from "../right/shapes/byte-stream.js";

export const fault = {
  kind: "A zero-length call blocks or takes the wrap branch",
  only: "in a ring that answers with promises",
  stage: "properties",
  clause: "call.returns",
};

class Broken extends ByteStream {
  mustWait() {
    return this.size === 0;
  }
}

export default byteStreamAdapter(Broken);
