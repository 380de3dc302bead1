import { announce, discard, taggedAdapter } from "../right/blocks/tagged.js";

export const fault = {
  kind: "A change of format discards frames of the new one",
  stage: "properties",
  clause: "format.mid-call",
};

export default taggedAdapter({
  change(state, rate) {
    // Wrong: a producer that is quick to adopt the new rate loses what it writes before the next line.
    announce(state, rate);
    discard(state);
  },
});
