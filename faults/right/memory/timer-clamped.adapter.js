import { pollingWait, ringWith } from "./ring.js";

export default ringWith({ more: pollingWait((timeoutMs) => Math.min(timeoutMs, 2 ** 31 - 1)) });
