import { threadNames } from "../../../core/scenario.js";
import { layoutOf } from "../../../spec/layouts.js";
import { counted, grouped } from "../../../spec/phrases.js";
import type { StressFailure } from "../failure.js";
import { REACH } from "../state.js";
import type { ProducerStream } from "./trackers.js";

/** An item that cannot come next. */
export interface WrongItem extends ProducerStream {
  /** Which of the items at hand. */
  readonly item: number;
  /** How many are at hand from it on. */
  readonly limit: number;
  /** The earliest position that could have come next. */
  readonly place: number;
  /** The position after the last item that did come. */
  readonly seen: number;
  readonly mayHaveGaps: boolean;
  readonly unlapped?: number;
}

/** The position near `place` from which the most items match, and of those the nearest. */
function origin({ items, state, producer, item, limit, place }: WrongItem): number | undefined {
  const reach = state.get(producer, REACH);
  const { period } = items.streams[producer];
  // Among items that are often alike, a match far away would be chance.
  const radius = items.isDistinct ? period : Math.min(4 * (state.capacity + state.plan.chunk), period);
  let best: number | undefined;
  let longest = 0;
  for (let distance = 1; distance <= radius && longest < limit; distance++) {
    for (const position of [place - distance, place + distance]) {
      const length = position >= 0 && position < reach ? items.matching(item, limit, producer, position) : 0;
      if (length > longest) [best, longest] = [position, length];
    }
  }
  return best;
}

/** Says what a wrong item is instead. That it is wrong is certain; with few bits, what it is may be a guess. */
export function diagnose(wrong: WrongItem): StressFailure {
  const { items, state, producer, item, place, seen, mayHaveGaps, unlapped } = wrong;
  const noun = layoutOf(state.ring).unit;
  if (unlapped !== undefined) {
    const room = `the ring holds ${grouped(state.capacity)}, and the producer had not come round to it`;
    return { clause: "threads.no-loss", message: `passed over ${noun} ${grouped(unlapped)}, though ${room}.` };
  }
  const whose = state.plan.producers > 1 ? ` of ${threadNames(state.plan)[producer]}` : "";
  const due = `${noun} ${grouped(place)}${whose}${mayHaveGaps ? " or a later one" : ""}`;
  const found = origin(wrong);
  if (found === undefined) {
    const [received, sent] = items.contrast(item, producer, place);
    const expected = mayHaveGaps ? due : `${due} (${sent})`;
    return {
      clause: "threads.no-tearing",
      message: `gave ${received} where ${expected} was due. Nobody had written that.`,
    };
  }
  const gave = `gave ${items.isDistinct ? "" : "what looks like "}${noun} ${grouped(found)} where ${due} was due`;
  if (found > place) {
    return { clause: "threads.no-loss", message: `${gave}, passing over ${counted(found - place, noun)}.` };
  }
  if (found >= seen) return { clause: "order.fifo", message: `${gave}. It should have been gone before this call.` };
  if (mayHaveGaps && found < seen - 1) return { clause: "order.fifo", message: `${gave}, so after a later one.` };
  const isStale = place - found >= state.capacity && state.capacity > 1;
  return {
    clause: "threads.no-duplicate",
    message: `${gave}. It had come out before${isStale ? ", a lap or more ago" : ""}.`,
  };
}
