import { adapt, READ, Ring, WRITE } from "../right/stress/ring.js";

export const fault = {
  kind: "Counters are rewound while the peer runs",
  only: "only once they reach 2^30",
  stage: "stress",
  clause: "threads.no-duplicate",
};

const LIMIT = 2 ** 30;

class Rewinding extends Ring {
  pop() {
    const value = super.pop();
    // Wrong: the producer may be between loading its counter and storing it, or between loading the two.
    if (this.load(READ) >= LIMIT) for (const word of [WRITE, READ]) Atomics.sub(this.header, word, LIMIT);
    return value;
  }
}

export default adapt(Rewinding);
