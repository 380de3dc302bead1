import { framesPut, type History, type HistoryEvent, type Interval, isPending, precedes } from "./history.js";
import type { Removals } from "./linearize.js";

/** What a side has to work with, data or room, as far as the order of the calls pins it down. */
export interface Supply {
  /** How much there was for a call throughout a stretch of it, whichever way the calls that overlap it took effect. */
  least(event: HistoryEvent, during?: Interval): number;
  /** The most that there can have been. */
  most(event: HistoryEvent): number;
}

/** The data of one audience, and the room that it leaves the producers. */
export function suppliesOf(
  history: History,
  audience: readonly number[],
  removals: Removals,
): { data: Supply; room: Supply } {
  const { ring, empty } = history.contract;
  const capacity = ring.whenFull === "grow" ? Infinity : empty.capacity;
  const step = ring.releaseEvery?.(empty.capacity) ?? 1;
  const own = history.events.filter(({ thread }) => audience.includes(thread));

  function sum(framesOf: (event: HistoryEvent) => number | false): number {
    let total = 0;
    for (const event of history.events) total += framesOf(event) || 0;
    return total;
  }

  function removedBy(event: HistoryEvent): number {
    const { effect } = event.call;
    if (effect !== "take" && effect !== "skip") return removals.get(event) ?? 0;
    return audience.includes(event.thread) ? event.count : 0;
  }

  /** The room of a flush, and of a message that was lent out, is due only by the end of the consumer's next call. */
  function isReleased(exit: HistoryEvent, by: Interval): boolean {
    const { effect, carrier } = exit.call;
    const isDeferred = history.isProducer(exit) ? effect === "discard" : empty.hasLengths && carrier === "value";
    const notices = ({ call }: HistoryEvent): boolean => !["none", "close", "closed"].includes(call.effect);
    return isDeferred
      ? own.some((next) => notices(next) && precedes(exit, next) && precedes(next, by))
      : precedes(exit, by);
  }

  const data: Supply = {
    least: (event, during = event) =>
      sum((other) => precedes(other, during) && framesPut(other)) -
      sum((other) => other !== event && !precedes(during, other) && removedBy(other)),
    most: (event) =>
      sum((other) => !precedes(event, other) && framesPut(other)) -
      sum((other) => precedes(other, event) && removedBy(other)),
  };
  const room: Supply = {
    least(event, during = event) {
      if (own.some((other) => other.call.effect === "discard" && other.call.isLast && precedes(other, during)))
        return Infinity;
      // A put that waits for ever has not got its last frame in.
      const heldBy = (other: HistoryEvent): number =>
        Math.max(0, framesPut(other) - Number(isPending(other) && isPending(event)));
      const released = sum((other) => isReleased(other, during) && removedBy(other));
      const held = sum((other) => other !== event && !precedes(during, other) && heldBy(other));
      return capacity - held + released - (released % step);
    },
    most: (event) =>
      own.some((other) => other.call.isLast && !precedes(event, other))
        ? capacity
        : capacity - Math.max(0, data.least(event)),
  };
  return { data, room };
}

/** The room that a producer has, which is that left by the slowest audience. */
export function scarcest(supplies: readonly Supply[]): Supply {
  return {
    least: (event, during) => Math.min(...supplies.map((supply) => supply.least(event, during))),
    most: (event) => Math.min(...supplies.map((supply) => supply.most(event))),
  };
}
