import type { CallSpec } from "../../../spec/call-spec.js";
import type { CallName } from "../../../spec/calls.js";
import { callOf, type Op } from "../../../spec/op.js";
import type { ThreadCall } from "../engine/step.js";

/** An op, as one of a thread's calls. One that runs alone is repeated until it has moved `size` frames, or no more will go. */
export interface ScriptedCall extends ThreadCall {
  readonly op: Op;
  readonly call: CallSpec;
  /** How many frames or messages it asks for. */
  readonly size: number;
}

/** What a call gave. */
export interface CallOutcome {
  /** How many frames moved, or the number that it returned. True is 1. */
  readonly count: number;
  /** The frames that it was given or gave. */
  readonly tags: readonly number[];
  /** The samples that it gave, or the bytes of each message. */
  readonly given?: readonly unknown[];
}

/** The time-out of a wait that has one. The clock is virtual, so its length costs nothing. */
const WAIT_MS = 2000;

/** The first call of every thread. */
export const ATTACH: ScriptedCall = {
  key: "attach",
  op: { op: "attach" as CallName },
  call: { name: "attach", side: "either", effect: "none", parameters: [], gives: "nothing" },
  size: 0,
};

const known = new Map<string, ScriptedCall>();

export function scripted(op: Op, runsAlone = false): ScriptedCall {
  const { side, count: size = 1, length, index, offset, after, endless } = op;
  const key = [op.op, side, size, length, index, offset, after, endless, runsAlone].join();
  if (!known.has(key)) {
    const call = callOf(op);
    const timeoutMs = call.effect === "wait" ? (endless ? Infinity : WAIT_MS) : undefined;
    known.set(key, { key, runsAlone, op: { ...op, count: size }, call, size, timeoutMs });
  }
  return known.get(key) as ScriptedCall;
}

export function effectOf({ call }: { readonly call: ThreadCall }): CallSpec["effect"] {
  return (call as ScriptedCall).call.effect;
}
