/** The former name, until its last importers have moved. */
export { StepTree as Threads } from "./step-tree.js";
