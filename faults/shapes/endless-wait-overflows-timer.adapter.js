import { timedWaitAdapter } from "../right/shapes/timed-wait.js";

export const fault = { kind: "A timer overflows", stage: "properties", clause: "wait.result" };

export default timedWaitAdapter((giveUp, timeoutMs) => setTimeout(giveUp, timeoutMs));
