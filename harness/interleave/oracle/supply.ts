import type { Case } from "./case.js";
import { type Event, precedes } from "./history.js";
import { framesIn, type Ledger, type Lot } from "./ledger.js";

/** What a side has to work with, data or room, as far as the order of the calls pins it down. */
export interface Supply {
  /** How much there was for all of a span of time, whichever way the calls that overlap it took effect. */
  least(during: Event): number;
  /** The most that there can have been. */
  most(during: Event): number;
}

function exitOf(lot: Lot): Event {
  return lot.exit as Event;
}

function surelyQueued(ledger: Ledger, event: Event): number {
  return framesIn(
    ledger.filter((lot) => precedes(lot.entry, event) && (lot.exit === event || precedes(event, exitOf(lot)))),
  );
}

export function dataOf(ledger: Ledger): Supply {
  return {
    least: (event) => surelyQueued(ledger, event),
    most: (event) => framesIn(ledger.filter((lot) => !precedes(event, lot.entry) && !precedes(exitOf(lot), event))),
  };
}

/** The room that one audience leaves the producers. */
export function roomOf(history: Case, audience: readonly number[], ledger: Ledger): Supply {
  const { ring, capacity } = history.setting;
  const step = ring.releaseEvery?.(capacity) ?? 1;
  const consumerCalls = history.events.filter(({ thread, kind }) => audience.includes(thread) && kind !== "other");

  /** The room of a flush, and of a message that was lent out, is due only by the end of the consumer's next call. */
  function isReleased(lot: Lot, by: Event): boolean {
    const exit = exitOf(lot);
    if (exit.name === "close") return false;
    const isDeferred = exit.name === "flush" || (ring.layout === "messages" && exit.name === "pop");
    return isDeferred ? consumerCalls.some((next) => precedes(exit, next) && precedes(next, by)) : precedes(exit, by);
  }

  return {
    least(event) {
      const others = ledger.filter((lot) => lot.entry !== event && !precedes(event, lot.entry));
      const released = framesIn(others.filter((lot) => isReleased(lot, event)));
      return capacity - (framesIn(others) - (released - (released % step)));
    },
    most: (event) => capacity - surelyQueued(ledger, event),
  };
}

/** The room that a producer has, which is that left by the slowest audience. */
export function scarcest(supplies: readonly Supply[]): Supply {
  return {
    least: (event) => Math.min(...supplies.map((supply) => supply.least(event))),
    most: (event) => Math.min(...supplies.map((supply) => supply.most(event))),
  };
}
