import { mayBlock } from "../../spec/offered.js";
import type { Subject } from "../../spec/subject.js";
import type { Choices } from "./engine/scheduler.js";
import { pathTo, type RunState } from "./engine/state.js";
import { type Sleep, type ThreadCall, type ThreadStep, timesOut } from "./engine/step.js";
import type { ScriptedCall } from "./ring/calls.js";

/** A sleep as short as this is a way to poll. */
const NAP_MS = 10;
/** So is one as short as this in a call that waits for its peer, on a word that nobody notifies. */
const LONG_NAP_MS = 500;

/** Whether a call is meant to wait for room or data, and not just for a lock. */
export function waitsForPeer(ring: Subject, threadCall: ThreadCall): boolean {
  const { call } = threadCall as ScriptedCall;
  return call.effect === "wait" || mayBlock(ring, call);
}

function isNap(ring: Subject, state: RunState, { thread, call, previous }: ThreadStep): boolean {
  const { duration } = (previous as ThreadStep).pause as Sleep;
  if (duration <= NAP_MS || duration > LONG_NAP_MS || !waitsForPeer(ring, call)) return duration <= NAP_MS;
  const words = state.waiters.filter((waiter) => waiter.thread === thread).map(({ address }) => address);
  return !pathTo(state).some(({ step }) =>
    step.signals.some(({ kind, address }) => kind === "notify" && words.includes(address)),
  );
}

/** Whether all that can still happen is that a thread which expected to be woken times out. */
export function isStall(ring: Subject, state: RunState, { moves }: Choices): boolean {
  return moves.length > 0 && moves.every(timesOut) && !moves.some((step) => isNap(ring, state, step));
}
