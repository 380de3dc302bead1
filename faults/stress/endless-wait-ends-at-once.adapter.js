import { adapt, EVENTS, Ring } from "../right/stress/ring.js";

export const fault = {
  kind: "A timer overflows",
  only: "only when the peer is slower than a millisecond",
  stage: "stress",
  clause: "wait.result",
  surestStage: "properties",
};

class Timed extends Ring {
  waitForAsync(count, timeoutMs) {
    return new Promise((resolve) => {
      let isOver = false;
      const end = (result) => resolve((clearTimeout(timer), (isOver = true), result));
      // Wrong: above 2^31 − 1 ms, and so for Infinity, a timer fires at once.
      const timer = setTimeout(end, timeoutMs, false);
      const look = () => {
        const events = this.load(EVENTS);
        if (this.available() >= count) end(true);
        else if (!isOver) void Promise.resolve(Atomics.waitAsync(this.header, EVENTS, events).value).then(look);
      };
      look();
    });
  }
}

export default adapt(Timed, "waitForAsync");
