/*
 * A side that polls an empty or a full ring pulls the cache lines that its peer is writing away from it, again and
 * again, and the two end up in lock step at the speed of the link between their cores. Standing back for a few
 * microseconds lets the peer get ahead. Where that gains nothing, as between a request and its reply, it is given up.
 */
import type { Cursor } from "./cursor.js";

/** The longest pause, in turns of an empty loop. A smaller ring fills sooner, so it pauses for two turns a slot. */
const MOST_TURNS = 16_384;
/** A pause has paid if the peer got this many calls ahead. */
const GOOD_LEAD = 4;
/** After pauses that did not pay, up to this many chances to pause are let go by. */
const MOST_SKIPS = 4095;

/** Returns the pause for one side, to call when that side first finds none of the `wanted` frames. */
export function createBackoff(capacity: number): (cursor: Cursor, wanted: number) => void {
  let skips = 0;
  let skipsLeft = 0;
  return (cursor, wanted) => {
    const lead = GOOD_LEAD * wanted;
    if (2 * lead > capacity || skipsLeft-- > 0) return;
    for (let turns = Math.min(2 * capacity, MOST_TURNS); turns > 0; turns--);
    skipsLeft = skips = cursor.available(lead) < lead ? (2 * skips + 1) & MOST_SKIPS : 0;
  };
}
