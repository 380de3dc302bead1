import { pipeAdapter } from "../right/shapes/pipe.js";

export const fault = { kind: "A pipe's rule is broken", stage: "properties", clause: "full.pipe" };

export default pipeAdapter((length, room) => (length <= room ? length : 0));
