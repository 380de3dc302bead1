import { availableParallelism } from "node:os";
import { describeThrown } from "../../../spec/errors.js";
import { ExitAttempt } from "../../sandbox/muzzle.js";
import type { Counts } from "../counts.js";
import { sleep } from "../delays.js";
import { threadTitle } from "../plan.js";
import { ABORT, GONE, PHASE, RUNNING, type Tally, TURNS } from "../tally.js";
import { type Failure, Violation } from "../violation.js";
import { Consuming } from "./consuming.js";
import { Producing } from "./producing.js";
import type { Role } from "./role.js";
import { type Seat, Side } from "./side.js";

/** How one thread's round went. */
export interface Played {
  readonly counts?: Counts;
  readonly fingerprints?: number;
  readonly failure?: Failure;
}

const CORES = availableParallelism();

/**
 * How many idle turns a thread spins before it gives up its core. Where each can have one, for longer than a sleep
 * lasts: otherwise two threads end up sleeping by turns, and never overlap.
 */
function patience({ plan, threads }: Tally): number {
  return threads <= CORES && !plan.jitter ? 4096 : 64;
}

/** What a ring threw, as a failure. `doing` starts the sentence. */
export function failureOfThrow(thrown: unknown, doing: string): Failure {
  const { stack } = Object(thrown) as Partial<Error>;
  const [clause, message] =
    thrown instanceof ExitAttempt
      ? (["call.no-crash", `${doing} would have ended its thread: ${thrown.message}.`] as const)
      : (["call.no-throw", `${doing} threw ${describeThrown(thrown)}`] as const);
  return { clause, message, stack: typeof stack === "string" ? stack : undefined };
}

/** Attaches the side that a seat is for. */
export function takeRole(seat: Seat, handle: unknown): Role {
  const { ring, thread, tally } = seat;
  const { producers } = tally.plan;
  return thread < producers
    ? new Producing(new Side(seat, ring.attachProducer(handle, thread)))
    : new Consuming(new Side(seat, ring.attachConsumer(handle, thread - producers)));
}

/** Takes turns until the role has finished, the round is aborted, or there is a promise to await. */
function takeTurns(role: Role): Promise<void> | undefined {
  const { tally, thread } = role.side;
  const turnsASleep = patience(tally);
  for (let idle = 0; tally.signal !== ABORT; ) {
    tally.bump(thread, TURNS);
    const turn = role.turn();
    if (turn === "busy") idle = 0;
    else if (turn === "finished") break;
    else if (turn !== "idle") return turn;
    else if (++idle % turnsASleep === 0) sleep(Math.min(idle / turnsASleep / 300, 1));
  }
  return undefined;
}

function explain(thrown: unknown, { tally, thread }: Seat): Failure {
  if (thrown instanceof Violation) return thrown.failure;
  const isAttached = tally.get(thread, PHASE) >= RUNNING;
  // Outside a call it is no fault of the ring.
  if (isAttached && !tally.isInCall(thread)) throw thrown;
  const attach = thread < tally.plan.producers ? "attachProducer" : "attachConsumer";
  const call = isAttached ? tally.history(thread).at(-1)?.call : attach;
  return { ...failureOfThrow(thrown, `${threadTitle(tally.plan, thread)}'s ${call}`), tally: tally.snapshot() };
}

/** Plays one side of a round in this thread, from attaching to the end. */
export async function play(seat: Seat, handle: unknown): Promise<Played> {
  const { tally, thread } = seat;
  let role: Role | undefined;
  try {
    role = takeRole(seat, handle);
    tally.set(thread, PHASE, RUNNING);
    while (!tally.haveReached(RUNNING, 0, tally.threads) && tally.signal !== ABORT) {
      tally.bump(thread, TURNS);
      sleep(0.02);
    }
    for (let wait = takeTurns(role); wait; wait = takeTurns(role)) await wait;
    tally.set(thread, PHASE, GONE);
    return { counts: role.side.counts, fingerprints: role.fingerprints };
  } catch (thrown) {
    tally.raise(ABORT);
    return { counts: role?.side.counts, failure: explain(thrown, seat) };
  }
}
