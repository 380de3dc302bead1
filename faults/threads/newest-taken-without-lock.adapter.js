import { lockedDequeAdapter } from "../right/shapes/locked-deque.js";

export const fault = {
  kind: "A call goes without the lock",
  only: "at the newest end",
  stage: "interleave",
  clause: "memory.no-race",
};

export default lockedDequeAdapter("popLast");
