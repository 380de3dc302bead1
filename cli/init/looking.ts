import type { Entry } from "./draft.js";
import { resultOf, type Side, type Specimen } from "./lab.js";
import {
  onFresh,
  putEach,
  type Queue,
  same,
  sequence,
  takeEach,
  USUAL_CAPACITY,
  type Verb,
  verbsFor,
} from "./moves.js";
import type { Operation } from "./names.js";
import { undefinedWhenEmpty, whenEmpty } from "./reading.js";

/** The first nominee that behaves, each tried on a ring that got 1 to 4 and has given up the 1. */
function findVerb(
  queue: Queue,
  side: Side,
  operation: Operation,
  behaves: (ring: Specimen, verb: Verb) => boolean,
): Verb | undefined {
  const verbs = verbsFor(
    queue.lab,
    queue.lab.attempt(() => queue.lab.make(queue.making, USUAL_CAPACITY)[side]),
    operation,
  );
  return verbs.find((verb) =>
    onFresh(queue, USUAL_CAPACITY, (ring) => {
      putEach(queue, ring, sequence(queue, 4));
      takeEach(queue, ring, 1);
      return behaves(ring, verb);
    }),
  );
}

/** An expression for how much is queued, or for the room. */
export function findCount(queue: Queue, side: Side, operation: "size" | "room", holds: number): string | undefined {
  const expected = operation === "size" ? [3, 2] : [holds - 3, holds - 2];
  return findVerb(queue, side, operation, (ring, verb) => {
    const before = ring.run(side, verb());
    takeEach(queue, ring, 1);
    return same([before, ring.run(side, verb())], expected);
  })?.();
}

export function learnPeek(queue: Queue, holds: number, size: string | undefined): Entry | undefined {
  const [oldest] = sequence(queue, 1, 1);
  const call = findVerb(
    queue,
    "consumer",
    "peek",
    (ring, verb) =>
      same([ring.run("consumer", verb()), ...takeEach(queue, ring, 1)], [oldest, oldest]) &&
      takeEach(queue, ring, 1)[0] !== oldest,
  )?.();
  if (call === undefined) return undefined;
  const gives = whenEmpty(queue, holds, call);
  if (!sequence(queue, holds).includes(gives)) return undefinedWhenEmpty("peek", call, gives, size);
  if (size === undefined) return undefined;
  const guess = "on an empty ring it gives an old element, and avoiding that is meant to be the caller's job";
  return { ...undefinedWhenEmpty("peek", call, gives, size), guess };
}

export function learnAt(queue: Queue, holds: number, size: string | undefined): Entry | undefined {
  const look = (ring: Specimen, verb: Verb, indices: number[]): unknown[] =>
    indices.map((index) => resultOf(() => ring.run("consumer", verb("index"), { index })));
  const [a, b, c] = sequence(queue, 3, 1);
  const verb = findVerb(queue, "consumer", "at", (ring, each) => same(look(ring, each, [2, 0, 1]), [c, a, b]));
  if (!verb) return undefined;
  const [negative, ...beyond] =
    onFresh(queue, USUAL_CAPACITY, (ring) => {
      putEach(queue, ring, sequence(queue, holds));
      return look(ring, verb, [-1, holds + 2, 2 * holds + 3]);
    }) ?? [];
  // A call that checks its bounds is left to do so, or the adapter would hide a check that is off by one.
  const checksBounds = beyond.every((value) => value === undefined);
  if (!checksBounds && size === undefined) return undefined;
  const guards = [...(negative === undefined ? [] : ["index >= 0"]), ...(checksBounds ? [] : [`index < ${size}`])];
  return {
    name: "at",
    code:
      guards.length === 0
        ? `(index) => ${verb("index")}`
        : `(index) => (${guards.join(" && ")} ? ${verb("index")} : undefined)`,
    guess: checksBounds ? undefined : "keeping the index inside the contents is meant to be the caller's job",
  };
}

export function learnClear(queue: Queue): Entry | undefined {
  const fresh = sequence(queue, 1, 50);
  const verb = findVerb(queue, "consumer", "clear", (ring, each) => {
    ring.run("consumer", each());
    putEach(queue, ring, fresh);
    return same(takeEach(queue, ring, 1), fresh);
  });
  if (!verb) return undefined;
  const code = `() => void ${verb()}`;
  if (!queue.making.isShared) return { name: "clear", code };
  return {
    name: "reset",
    code,
    guess: "it is only for an idle ring; call it clear if it is safe while the producer runs",
  };
}
