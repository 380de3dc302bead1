import fc from "fast-check";
import { showValue } from "../../../spec/phrases.js";
import { capacitiesFor, channelsFor, type Subject } from "../../../spec/subject.js";
import { idsFrom, showFrames } from "../frames.js";
import { type CallKind, oneCallOf } from "../kind.js";
import { Move } from "../move.js";
import { isPut, offered, PLAIN_PUTS, PLAIN_TAKES } from "../movers.js";
import { interrupt, whilePaused } from "../pause.js";
import type { QueueSession } from "../queue-session.js";
import type { Run } from "../run.js";
import { Abandoned, toGive } from "../session.js";

const MOVES = [...PLAIN_PUTS, "offer", ...PLAIN_TAKES];
const MOST_OPERATIONS = 2_000_000;

/** Moves one frame. Every write sends the same frame, so the order of two that overlap does not matter. */
function moveOne(session: QueueSession, move: Move, note = ""): Move {
  return isPut(move.via) ? move.put(session.nextFrames(1), note) : move.take(1, note);
}

/** Judges `timedOut` on the side that made a move, if it has that call. */
function expectTimedOut(session: QueueSession, { via, side }: Move, expected: boolean, why: string): void {
  const name = isPut(via) ? "producer" : "consumer";
  if (!session.ring.offers[name].includes("timedOut")) return;
  const given = session.call(`${name}.timedOut()`, () => side.timedOut?.());
  // A right answer counts as a test of the clause only where the lock was really held.
  if (given === expected && !expected) return;
  session.expect("lock.timeout", given === expected, () => ({
    ...toGive(expected),
    problem: `gave ${showValue(given)}, though ${why}`,
  }));
}

/** Each call paused at each step, and each call of another side made there. */
function contendedRuns(ring: Subject): Run[] {
  const capacity = capacitiesFor(ring, [6]).find((size) => ring.holds(size) >= 4);
  if (capacity === undefined) return [];
  const producers = ring.threads === "mpsc" || ring.threads === "mpmc" ? 2 : 1;
  const consumers = ring.threads === "mpmc" ? 2 : 1;
  const size = { capacity, channels: channelsFor(ring, [2])[0], producers, consumers };
  const canOverlap = (first: string, second: string): boolean =>
    isPut(first) !== isPut(second) || (isPut(first) ? producers : consumers) > 1;
  const moves = offered(ring, MOVES);
  const pairs = moves.flatMap((first) =>
    moves.filter((second) => canOverlap(first, second)).map((second) => [first, second]),
  );
  return idsFrom(0, 6).flatMap((pauseAt) =>
    pairs.map((via) => ({
      size,
      calls: [
        { name: "put", count: 2 },
        { name: "contend", via, pauseAt },
      ],
    })),
  );
}

/** Tells the model of two calls that overlapped, after judging what they gave. */
function settle(session: QueueSession, moves: readonly Move[]): void {
  const { queue, shape } = session;
  const [puts, takes] = [true, false].map((put) => moves.filter(({ via, moved }) => moved && isPut(via) === put));
  const due = queue.contents(0, takes.length);
  const holds = due.every((id) => takes.some((take) => take.gave([id])));
  const given = takes.map(({ frames }) => showValue(frames)).join(" and ");
  if (!holds)
    session.expect("lock.timeout", false, () => ({
      expected: showFrames(shape, due),
      assertion: "",
      problem: `came after reads that gave ${given}`,
    }));
  queue.skip(takes.length);
  queue.write(puts.map(() => queue.written));
}

export const LOCK: readonly CallKind<QueueSession>[] = [
  {
    name: "uncontended",
    via: [MOVES],
    clause: "lock.timeout",
    generate: ({ ring }) => fc.record({ via: oneCallOf(offered(ring, MOVES)) }),
    perform(session, { via = offered(session.ring, MOVES) }) {
      const move = new Move(session, via[0]);
      const { queue } = session;
      const isPossible = (isPut(via[0]) ? queue.room() : queue.size()) > 0;
      if (!isPossible && session.ring.whenFull === "overwrite") return;
      moveOne(session, move);
      if (isPut(via[0])) {
        move.expectCount(undefined, Number(isPossible));
        session.wrote(move.moved);
      } else move.expectFrames(undefined, queue.read(1));
      expectTimedOut(session, move, false, "nobody held the lock");
    },
  },
  {
    name: "contend",
    via: [MOVES, MOVES],
    clause: "lock.timeout",
    scripted: contendedRuns,
    perform(session, { via = [], pauseAt = 0 }) {
      if (via.length !== 2 || session.queue.size() < 2 || session.queue.room() < 2) throw new Abandoned();
      const others = isPut(via[1]) ? session.open.producers : session.open.consumers;
      const [first, second] = [new Move(session, via[0]), new Move(session, via[1], others.at(-1))];
      if (first.side === second.side) throw new Abandoned();
      session.script.giveUp();
      const note = ` by another side${whilePaused(pauseAt)}`;
      const outcome = interrupt(
        () => moveOne(session, first),
        pauseAt,
        () => moveOne(session, second, note),
        MOST_OPERATIONS,
      );
      if (outcome === "waits for ever")
        session.expect("lock.timeout", false, () => ({
          expected: "a refusal",
          assertion: "",
          problem: "never gave up waiting",
        }));
      if (outcome !== "returned") throw new Abandoned();
      const isRefused = second.moved === 0;
      const why = isRefused
        ? "its call was refused on a ring that was neither full nor empty"
        : "its call moved a frame";
      expectTimedOut(session, second, isRefused, why);
      settle(session, [first, second]);
      if (!isRefused) return;
      moveOne(session, second, " again");
      expectTimedOut(session, second, false, "the lock was free for its last call");
      settle(session, [second]);
    },
  },
];
