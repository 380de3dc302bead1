import { adapterFor, CountingRing, TAKEN, WRITTEN } from "./bases/counting.js";

export const fault = {
  kind: "Counters are rewound while the peer runs",
  stage: "interleave",
  clause: "threads.no-duplicate",
};

class Broken extends CountingRing {
  queued() {
    return Atomics.load(this.counts, WRITTEN) - Atomics.load(this.counts, TAKEN);
  }

  advance(word, count) {
    Atomics.store(this.counts, word, count + 1);
    if (word === WRITTEN || count + 1 < this.limit) return;
    // Wrong: the writer may be about to store a count that it loaded before this.
    Atomics.sub(this.counts, WRITTEN, this.limit);
    Atomics.sub(this.counts, TAKEN, this.limit);
  }
}

export default adapterFor(Broken);
