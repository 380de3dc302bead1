import { claimingRealTime, PlainRing } from "../../realtime/plain-ring.js";

/** Its pairs never leave the call, so optimised code does not make them. */
class Ring extends PlainRing {
  copy(source, from, target, to, count) {
    const span = { from, end: from + count };
    const [first, end] = [span.from, span.end];
    for (let index = first; index < end; index++) target[to + index - from] = source[index];
  }
}

export default claimingRealTime(Ring);
