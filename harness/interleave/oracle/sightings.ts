import type { Case } from "./case.js";
import { type Event, precedes } from "./history.js";

/** Frames `from` up to `to` of one producer, which a call gave, starting at its frame number `offset`. */
export interface Sighting {
  readonly event: Event;
  readonly offset: number;
  /** −1 for a frame that no producer wrote. */
  readonly producer: number;
  readonly from: number;
  readonly to: number;
}

/** The longest stretches of accepted frames that match what a call gave from `offset` on. */
function matches({ accepted }: Case, event: Event, offset: number): Sighting[] {
  const { tags } = event;
  let best: Sighting[] = [];
  accepted.forEach((written, producer) => {
    for (let from = written.indexOf(tags[offset]); from >= 0; from = written.indexOf(tags[offset], from + 1)) {
      let length = 1;
      while (offset + length < tags.length && written[from + length] === tags[offset + length]) length++;
      const longest = best.length > 0 ? best[0].to - best[0].from : 0;
      if (length > longest) best = [];
      if (length >= longest) best.push({ event, offset, producer, from, to: from + length });
    }
  });
  return best;
}

/** Whether a call that returned earlier has already taken these frames, or later ones. */
function isPassed(seen: readonly Sighting[], { event, producer, from }: Sighting): boolean {
  return seen.some(
    (old) => old.event.kind === "take" && precedes(old.event, event) && old.producer === producer && old.to > from,
  );
}

function* readings(history: Case, givers: readonly Event[], offset: number, seen: Sighting[]): Generator<Sighting[]> {
  const [event] = givers;
  if (!event) return yield seen;
  const found = matches(history, event, offset);
  if (found.length === 0) return yield [...seen, { event, offset, producer: -1, from: 0, to: 1 }];
  const fresh = found.filter((match) => !isPassed(seen, match));
  for (const match of fresh.length > 0 ? fresh : found.slice(-1)) {
    const next = offset + match.to - match.from;
    const isDone = next === event.tags.length;
    yield* readings(history, isDone ? givers.slice(1) : givers, isDone ? 0 : next, [...seen, match]);
  }
}

/**
 * The ways to tell which frames an audience's calls gave. There is just one, unless tags repeat, as they do for bytes
 * and for empty messages. Each way ends at the first frame that nobody wrote.
 */
export function readingsOf(history: Case, audience: readonly number[]): Iterable<Sighting[]> {
  const givers = history.events.filter(({ thread, tags }) => audience.includes(thread) && tags.length > 0);
  return readings(history, givers, 0, []);
}
