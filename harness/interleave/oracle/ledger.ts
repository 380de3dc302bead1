import type { Case } from "./case.js";
import { type Event, precedes } from "./history.js";
import type { Sighting } from "./sightings.js";

/** Consecutive frames of one producer that came in by the same call and left by the same call. */
export interface Lot {
  readonly producer: number;
  readonly from: number;
  readonly to: number;
  readonly entry: Event;
  /** The call that took, skipped, discarded or overwrote them. None if nothing explains their loss. */
  readonly exit: Event | undefined;
  /** Where they stand among the frames that `exit` gave. */
  readonly offset: number;
}

/** What became of every accepted frame, as one audience saw it. */
export type Ledger = readonly Lot[];

/** Up to this many vanished frames are accounted for one by one; more only as a whole. */
const FEW = 4;

export function framesIn(lots: readonly Lot[]): number {
  return lots.reduce((sum, { from, to }) => sum + to - from, 0);
}

/** Whether the first lot is sure to have gone in ahead of the second. */
export function isAhead(one: Lot, other: Lot): boolean {
  return one.producer === other.producer ? one.from < other.from : precedes(one.entry, other.entry);
}

/** Cuts the accepted frames wherever their fates may part, and notes which were taken. */
function lotsOf(history: Case, sightings: readonly Sighting[]): Lot[] {
  const { ring, capacity } = history.setting;
  const overwritten = ring.whenFull === "overwrite" ? history.entries.map(({ to }) => to - capacity) : [];
  const lots: Lot[] = [];
  for (const { event: entry, producer, from: first, to: last } of history.entries) {
    const own = sightings.filter(
      (sighting) => sighting.producer === producer && sighting.from < last && sighting.to > first,
    );
    const cuts = [...overwritten, last];
    for (const { from, to } of own) cuts.push(from, to);
    let from = first;
    for (const to of cuts.sort((one, other) => one - other)) {
      if (to <= from || to > last) continue;
      const taken = own.find(
        (sighting) => sighting.event.kind === "take" && sighting.from <= from && from < sighting.to,
      );
      lots.push({
        producer,
        from,
        to,
        entry,
        exit: taken?.event,
        offset: taken ? taken.offset + from - taken.from : 0,
      });
      from = to;
    }
  }
  return lots;
}

/** Whether enough frames may have followed a lot, by the end of a write, to push it out. */
function mayOverwrite(history: Case, write: Event, lot: Lot): boolean {
  let following = 0;
  for (const { event, producer, from, to } of history.entries) {
    if (precedes(write, event) || precedes(event, lot.entry)) continue;
    following += to - (producer === lot.producer ? Math.max(from, lot.to) : from);
  }
  return following >= history.setting.capacity;
}

/** The calls that may have removed a lot which nobody took. */
function removersOf(history: Case, audience: readonly number[], lot: Lot): Event[] {
  const overwrites = history.setting.ring.whenFull === "overwrite";
  return history.events.filter((event) => {
    const isOwn = audience.includes(event.thread);
    if (event.name === "leave" || event.name === "close") return isOwn;
    if (precedes(event, lot.entry)) return false;
    if (event.kind === "put") return overwrites && mayOverwrite(history, event, lot);
    return event.name === "flush" || (isOwn && (event.kind === "skip" || event.kind === "discard"));
  });
}

/** How many more frames a call can be held to have removed. */
function quotaOf(event: Event, lots: Ledger): number {
  return event.kind === "skip" ? event.count - framesIn(lots.filter(({ exit }) => exit === event)) : Infinity;
}

function* settle(history: Case, audience: readonly number[], lots: Ledger): Generator<Ledger> {
  const index = lots.findIndex(({ exit }) => !exit);
  const lot = lots[index];
  const removers = lot ? removersOf(history, audience, lot).filter((event) => quotaOf(event, lots) > 0) : [];
  if (removers.length === 0) return yield lots;
  for (const exit of removers) {
    const frames = lot.to - lot.from;
    const to = lot.from + (frames <= FEW && removers.length > 1 ? 1 : Math.min(frames, quotaOf(exit, lots)));
    const parts = [{ ...lot, to, exit }, ...(to < lot.to ? [{ ...lot, from: to }] : [])];
    yield* settle(history, audience, [...lots.slice(0, index), ...parts, ...lots.slice(index + 1)]);
  }
}

/** Every way to account for the frames that an audience did not take. */
export function ledgersOf(
  history: Case,
  audience: readonly number[],
  sightings: readonly Sighting[],
): Iterable<Ledger> {
  return settle(history, audience, lotsOf(history, sightings));
}
