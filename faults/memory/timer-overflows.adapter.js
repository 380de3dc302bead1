import { pollingWait, ringWith } from "../right/memory/ring.js";

export const fault = { kind: "A timer overflows", stage: "properties", clause: "wait.result" };

// Wrong: above 2^31 − 1 ms, a timer fires at once.
export default ringWith({ more: pollingWait((timeoutMs) => timeoutMs) });
