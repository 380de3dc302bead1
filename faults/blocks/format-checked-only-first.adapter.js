import { taggedAdapter } from "../right/blocks/tagged.js";

export const fault = {
  kind: "Old frames outlive a change of format",
  only: "only with the producer in mid-call",
  stage: "properties",
  clause: "format.mid-call",
};

// Wrong: the producer checks the rate before it writes, but the rate can change before it publishes.
export default taggedAdapter({ isCurrent: () => true });
