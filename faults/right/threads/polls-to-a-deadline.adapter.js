/* One loop serves the waits that end and those that never do, and it takes many rounds to reach a deadline. */
import { adapterFor, Ring } from "../../threads/bases/ring.js";

const pause = new Int32Array(new SharedArrayBuffer(4));

function poll(isMet, timeoutMs) {
  for (let waited = 0; !isMet(); waited += 10) {
    if (waited >= timeoutMs) return false;
    Atomics.wait(pause, 0, 0, 10);
  }
  return true;
}

class Polling extends Ring {
  producer() {
    return { ...super.producer(), waitFor: (count, timeoutMs) => poll(() => this.room() >= count, timeoutMs) };
  }

  consumer() {
    return { ...super.consumer(), waitFor: (count, timeoutMs) => poll(() => this.queued() >= count, timeoutMs) };
  }
}

export default adapterFor(Polling);
