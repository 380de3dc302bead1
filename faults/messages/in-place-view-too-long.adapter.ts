import type { Fault } from "../../spec/fault.js";
import { ContiguousRing, contiguousAdapter } from "../right/messages/contiguous-ring.js";

export const fault: Fault = {
  kind: "An in-place view is not the message",
  stage: "properties",
  clause: "message.in-place",
};

class Ring extends ContiguousRing {
  override readMessage(drain: (body: Uint8Array) => void): boolean {
    // Wrong: the view is rounded up to a whole word.
    return super.readMessage((body) =>
      drain(Uint8Array.from({ length: (body.length + 3) & ~3 }, (_, index) => body[index])),
    );
  }
}

export default contiguousAdapter(Ring);
