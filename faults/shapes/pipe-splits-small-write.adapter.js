import { pipeAdapter } from "../right/shapes/pipe.js";

export const fault = {
  kind: "A pipe's rule is broken",
  only: "for a write of exactly the capacity",
  stage: "properties",
  clause: "full.pipe",
};

export default pipeAdapter((length, room, capacity) => (length <= room ? length : length >= capacity ? room : 0));
