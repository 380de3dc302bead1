import { ByteStream, byteStreamAdapter } from "../right/shapes/byte-stream.js";

export const fault = {
  kind: "The second part of a split copy uses a wrong source or target offset",
  only: "after a wait for room",
  stage: "properties",
  clause: "full.block",
};

class Broken extends ByteStream {
  copyIn(source, _from, count) {
    super.copyIn(source, 0, count);
  }
}

export default byteStreamAdapter(Broken);
