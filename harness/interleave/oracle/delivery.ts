import type { Case } from "./case.js";
import { type Event, precedes } from "./history.js";
import { framesIn, isAhead, type Ledger, type Lot } from "./ledger.js";
import type { Sighting } from "./sightings.js";
import type { Violation } from "./violation.js";

function tagsOf({ accepted }: Case, { producer, from, to }: Pick<Lot, "producer" | "from" | "to">): number[] {
  return accepted[producer].slice(from, to);
}

/** What a call should have given, where only one answer is right. */
function dueTo(history: Case, event: Event): number[] | undefined {
  const { events, size, accepted, setting } = history;
  const mayVanish = setting.ring.whenFull === "overwrite" || events.some(({ kind }) => kind === "discard");
  if (size.producers > 1 || (size.consumers > 1 && history.audiences.length === 1) || mayVanish) return undefined;
  const earlier = events.filter((other) => other.thread === event.thread && precedes(other, event));
  const gone = earlier.reduce((sum, { kind, count }) => sum + (kind === "take" || kind === "skip" ? count : 0), 0);
  const first = gone + (event.name === "at" ? event.size : 0);
  const written = history.entries.findLast((entry) => !precedes(event, entry.event))?.to ?? 0;
  return accepted[0].slice(first, Math.min(written, first + event.tags.length));
}

/** Whether each frame that came out was one that went in, and came out once. */
export function checkSightings(history: Case, sightings: readonly Sighting[]): Violation | undefined {
  for (const sighting of sightings) {
    const { event, producer, from, to } = sighting;
    const entry = history.entries.find((entry) => entry.producer === producer && entry.to >= to);
    if (!entry || precedes(event, entry.event)) {
      return {
        clause: "threads.no-tearing",
        event,
        expected: dueTo(history, event),
        explain: (words) => `${words.call(event)} gave something that the ring had not accepted.`,
      };
    }
    const first = sightings.find(
      (other) => other.event.kind === "take" && other.producer === producer && other.from < to && from < other.to,
    );
    if (first && first !== sighting && (event.kind === "take" || precedes(first.event, event))) {
      const twice = tagsOf(history, { producer, from: Math.max(from, first.from), to: Math.min(to, first.to) });
      // The call that gave them first may be the wrong one, if it read slots that had been written over.
      const early = dueTo(history, first.event);
      if (early?.some((tag, index) => tag !== first.event.tags[index])) {
        return {
          clause: "order.fifo",
          event: first.event,
          expected: early,
          explain: (words) => `${words.call(first.event)} gave ${words.frames(twice)} ahead of older frames.`,
        };
      }
      return {
        clause: "threads.no-duplicate",
        event,
        expected: dueTo(history, event),
        explain: (words) => `${words.call(event)} gave ${words.frames(twice)}, which had already come out.`,
      };
    }
  }
  return undefined;
}

function checkLoss(history: Case, audience: readonly number[], ledger: Ledger): Violation | undefined {
  const own = history.events.filter(({ thread }) => audience.includes(thread));
  const lost = ledger.find(({ exit }) => !exit);
  if (lost) {
    const event =
      own.find((call) => call.name === "drain" && precedes(lost.entry, call) && call.count < call.size) ?? lost.entry;
    return {
      clause: "threads.no-loss",
      event,
      explain: (words) =>
        `${words.call(lost.entry)} was accepted, but ${words.frames(tagsOf(history, lost))} never came out.`,
    };
  }
  const event = own.find(
    (call) => call.kind === "skip" && call.count !== framesIn(ledger.filter(({ exit }) => exit === call)),
  );
  return (
    event && {
      clause: "threads.no-duplicate",
      event,
      explain: (words) => `${words.call(event)} counted frames that were not there, or that came out all the same.`,
    }
  );
}

/** Only a call that removes frames from the front says anything about the order. */
function removesInOrder({ name }: Event): boolean {
  return name !== "leave" && name !== "close";
}

function checkOrder(history: Case, ledger: Ledger): Violation | undefined {
  for (const older of ledger) {
    const olderExit = older.exit as Event;
    const overtaker = ledger.find((newer) => {
      const exit = newer.exit as Event;
      const leftFirst = exit === olderExit ? newer.offset < older.offset : precedes(exit, olderExit);
      return leftFirst && isAhead(older, newer) && removesInOrder(exit);
    });
    if (!overtaker) continue;
    const event = overtaker.exit as Event;
    return {
      clause: "order.fifo",
      event,
      expected: event.kind === "take" ? dueTo(history, event) : undefined,
      explain: ({ frames }) =>
        `${frames(tagsOf(history, overtaker))} left the ring before ${frames(tagsOf(history, older))}, which went in first.`,
    };
  }
  return undefined;
}

function checkDiscards(history: Case, audience: readonly number[], ledger: Ledger): Violation | undefined {
  for (const discard of history.events) {
    const isClear = discard.kind === "discard" && discard.name !== "leave" && audience.includes(discard.thread);
    if (discard.name !== "flush" && !isClear) continue;
    const kept = ledger.find(({ entry, exit }) => precedes(entry, discard) && precedes(discard, exit as Event));
    if (!kept) continue;
    return {
      clause: isClear ? "clear.discards" : "flush.discards",
      event: kept.exit as Event,
      explain: ({ frames }) =>
        `${frames(tagsOf(history, kept))} was queued before ${discard.name}(), and was still there after it.`,
    };
  }
  return undefined;
}

/** Whether what `peek` or `at` showed was at that place in the queue at some time during the call. */
function checkLook(history: Case, ledger: Ledger, { event, producer, from }: Sighting): Violation | undefined {
  const shown = ledger.find((lot) => lot.producer === producer && lot.from <= from && from < lot.to) as Lot;
  const index = event.name === "at" ? event.size : 0;
  const surelyAhead = ledger.filter((lot) => isAhead(lot, shown) && precedes(event, lot.exit as Event));
  const maybeAhead = ledger.filter(
    (lot) => lot !== shown && !isAhead(shown, lot) && !precedes(lot.exit as Event, event),
  );
  if (!precedes(shown.exit as Event, event) && framesIn(surelyAhead) <= index && index <= framesIn(maybeAhead))
    return undefined;
  return {
    clause: "order.fifo",
    event,
    expected: dueTo(history, event),
    explain: (words) =>
      `${words.call(event)} showed ${words.frames(event.tags)}, which was not at that place in the queue.`,
  };
}

/** Whether nothing was lost, reordered, or kept past its discard. */
export function checkDelivery(
  history: Case,
  audience: readonly number[],
  sightings: readonly Sighting[],
  ledger: Ledger,
): Violation | undefined {
  let violation =
    checkLoss(history, audience, ledger) ?? checkDiscards(history, audience, ledger) ?? checkOrder(history, ledger);
  for (const sighting of sightings)
    if (sighting.event.kind === "look") violation ??= checkLook(history, ledger, sighting);
  return violation;
}
