import { timedWaitAdapter } from "./timed-wait.js";

export default timedWaitAdapter((giveUp, timeoutMs) =>
  timeoutMs < 2 ** 31 ? setTimeout(giveUp, timeoutMs) : undefined,
);
