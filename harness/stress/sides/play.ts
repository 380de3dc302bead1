import { availableParallelism } from "node:os";
import { describeThrown } from "../../../spec/errors.js";
import { ExitAttempt } from "../../sandbox/restrict.js";
import type { StressCounts } from "../counts.js";
import { sleep } from "../delays.js";
import { threadTitle } from "../plan.js";
import { ABORT, GONE, PHASE, RUNNING, type RoundState, TURNS } from "../state.js";
import { type StressFailure, StressViolation } from "../violation.js";
import { Consuming } from "./consuming.js";
import { Producing } from "./producing.js";
import type { Role } from "./role.js";
import { type ThreadSetup, StressSide } from "./side.js";

/** How one thread's round went. */
export interface ThreadResult {
  readonly counts?: StressCounts;
  readonly fingerprints?: number;
  readonly failure?: StressFailure;
}

const CORES = availableParallelism();

/**
 * How many idle turns a thread spins before it gives up its core. Where each can have one, for longer than a sleep
 * lasts: otherwise two threads end up sleeping by turns, and never overlap.
 */
function patience({ plan, threads }: RoundState): number {
  return threads <= CORES && !plan.jitter ? 4096 : 64;
}

/** What a ring threw, as a failure. `doing` starts the sentence. */
export function failureOfThrow(thrown: unknown, doing: string): StressFailure {
  const { stack } = Object(thrown) as Partial<Error>;
  const [clause, message] =
    thrown instanceof ExitAttempt
      ? (["call.no-crash", `${doing} would have ended its thread: ${thrown.message}.`] as const)
      : (["call.no-throw", `${doing} threw ${describeThrown(thrown)}`] as const);
  return { clause, message, stack: typeof stack === "string" ? stack : undefined };
}

/** Attaches the side that a setup is for. */
export function takeRole(setup: ThreadSetup, handle: unknown): Role {
  const { ring, thread, state } = setup;
  const { producers } = state.plan;
  return thread < producers
    ? new Producing(new StressSide(setup, ring.attachProducer(handle, thread)))
    : new Consuming(new StressSide(setup, ring.attachConsumer(handle, thread - producers)));
}

/** Takes turns until the role has finished, the round is aborted, or there is a promise to await. */
function takeTurns(role: Role): Promise<void> | undefined {
  const { state, thread } = role.side;
  const turnsASleep = patience(state);
  for (let idle = 0; state.signal !== ABORT; ) {
    state.bump(thread, TURNS);
    const turn = role.turn();
    if (turn === "busy") idle = 0;
    else if (turn === "finished") break;
    else if (turn !== "idle") return turn;
    else if (++idle % turnsASleep === 0) sleep(Math.min(idle / turnsASleep / 300, 1));
  }
  return undefined;
}

function explain(thrown: unknown, { state, thread }: ThreadSetup): StressFailure {
  if (thrown instanceof StressViolation) return thrown.failure;
  const isAttached = state.get(thread, PHASE) >= RUNNING;
  // Outside a call it is no fault of the ring.
  if (isAttached && !state.isInCall(thread)) throw thrown;
  const attach = thread < state.plan.producers ? "attachProducer" : "attachConsumer";
  const call = isAttached ? state.history(thread).at(-1)?.call : attach;
  return { ...failureOfThrow(thrown, `${threadTitle(state.plan, thread)}'s ${call}`), state: state.snapshot() };
}

/** Plays one side of a round in this thread, from attaching to the end. */
export async function play(setup: ThreadSetup, handle: unknown): Promise<ThreadResult> {
  const { state, thread } = setup;
  let role: Role | undefined;
  try {
    role = takeRole(setup, handle);
    state.set(thread, PHASE, RUNNING);
    while (!state.haveReached(RUNNING, 0, state.threads) && state.signal !== ABORT) {
      state.bump(thread, TURNS);
      sleep(0.02);
    }
    for (let wait = takeTurns(role); wait; wait = takeTurns(role)) await wait;
    state.set(thread, PHASE, GONE);
    return { counts: role.side.counts, fingerprints: role.fingerprints };
  } catch (thrown) {
    state.raise(ABORT);
    return { counts: role?.side.counts, failure: explain(thrown, setup) };
  }
}
