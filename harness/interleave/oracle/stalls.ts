import type { Choices } from "../engine/scheduler.js";
import { pathTo, type RunState } from "../engine/state.js";
import { type Sleep, type ThreadStep, timesOut } from "../engine/step.js";
import type { RingCall } from "../ring/calls.js";

/** A sleep as short as this is a way to poll. */
const NAP_MS = 10;
/** So is one as short as this in a wait call, on a word that nobody notifies. */
const LONG_NAP_MS = 500;

function isNap(state: RunState, { thread, call, previous }: ThreadStep): boolean {
  const { duration } = (previous as ThreadStep).pause as Sleep;
  if (duration <= NAP_MS || duration > LONG_NAP_MS || (call as RingCall).kind !== "wait") return duration <= NAP_MS;
  const words = state.waiters.filter((waiter) => waiter.thread === thread).map(({ address }) => address);
  return !pathTo(state).some(({ step }) =>
    step.signals.some(({ kind, address }) => kind === "notify" && words.includes(address)),
  );
}

/** Whether all that can still happen is that a thread which expected to be woken times out. */
export function isStall(state: RunState, { moves }: Choices): boolean {
  return moves.length > 0 && moves.every(timesOut) && !moves.some((step) => isNap(state, step));
}
