import { availableParallelism } from "node:os";
import { type Jitter, sleep } from "../delays.js";
import type { StressCounts } from "../evidence.js";
import { failureOfThrow, type StressFailure, StressViolation } from "../failure.js";
import { threadTitle } from "../plan.js";
import { ABORT, GONE, PHASE, type RoundState, RUNNING, TURNS } from "../state.js";
import { StressConsumer } from "./consumer.js";
import { StressProducer } from "./producer.js";
import type { StressSide } from "./side.js";

/** How one thread's round went. */
export interface ThreadResult {
  readonly counts?: StressCounts;
  readonly fingerprints?: number;
  readonly failure?: StressFailure;
}

const CORES = availableParallelism();
const nextTask: (resume: () => void) => unknown = globalThis.setImmediate ?? setTimeout;

export function attachSide(state: RoundState, thread: number, handle: unknown, jitter?: Jitter): StressSide {
  const { ring, plan } = state;
  return thread < plan.producers
    ? new StressProducer(state, thread, ring.attachProducer(handle, thread), jitter)
    : new StressConsumer(state, thread, ring.attachConsumer(handle, thread - plan.producers), jitter);
}

/** Takes turns until the side has finished or the round is aborted. */
async function takeTurns(side: StressSide): Promise<void> {
  const { state, thread } = side;
  // Where each thread can have a core, it spins for longer than a sleep lasts. Otherwise two would sleep by turns.
  const turnsASleep = state.threads <= CORES && !state.plan.jitter ? 4096 : 64;
  for (let idle = 0, hasAwaited = false; state.signal !== ABORT; ) {
    state.bump(thread, TURNS);
    let turn = side.turn();
    if (typeof turn !== "string") {
      hasAwaited = true;
      turn = await turn;
    }
    if (turn === "busy") idle = 0;
    else if (turn === "finished") return;
    else if (++idle % turnsASleep === 0) {
      sleep(Math.min(idle / turnsASleep / 300, 1));
      // A ring that gives promises may have left work to a timer or a message.
      if (hasAwaited) await new Promise<void>((resolve) => nextTask(resolve));
    }
  }
}

function explain(thrown: unknown, state: RoundState, thread: number): StressFailure {
  if (thrown instanceof StressViolation) return thrown.failure;
  const isAttached = state.get(thread, PHASE) >= RUNNING;
  // Outside a call it is no fault of the ring.
  if (isAttached && !state.isInCall(thread)) throw thrown;
  const attach = thread < state.plan.producers ? "attachProducer" : "attachConsumer";
  const call = isAttached ? state.history(thread).at(-1)?.call.name : attach;
  return { ...failureOfThrow(thrown, `${threadTitle(state.plan, thread)}'s ${call}`), state: state.snapshot() };
}

/** Plays one side of a round in this thread, from attaching to the end. */
export async function play(state: RoundState, thread: number, handle: unknown, jitter?: Jitter): Promise<ThreadResult> {
  let side: StressSide | undefined;
  try {
    side = attachSide(state, thread, handle, jitter);
    state.set(thread, PHASE, RUNNING);
    while (!state.haveReached(RUNNING, 0, state.threads) && state.signal !== ABORT) {
      state.bump(thread, TURNS);
      sleep(0.02);
    }
    await takeTurns(side);
    state.set(thread, PHASE, GONE);
    return { counts: side.counts, fingerprints: side.fingerprints };
  } catch (thrown) {
    state.raise(ABORT);
    return { counts: side?.counts, failure: explain(thrown, state, thread) };
  }
}
