import type { Role } from "../spec/call-spec.js";
import type { Call } from "../spec/calls.js";
import { type CallFilter, isMovable, isSingle, offeredCalls, transfersOf } from "../spec/offered.js";
import type { Subject } from "../spec/subject.js";

/** The calls of one side that can be made while data streams through the ring, by what they are for. */
export interface CallsByUse {
  /** The ways to move data as a queue does. The first is a basic one, and moves many frames if any does. */
  readonly transfers: readonly Call[];
  /** They show a frame at the oldest end, or drop some there. */
  readonly looks: readonly Call[];
  readonly waits: readonly Call[];
  readonly count?: Call;
  /** It discards what is queued, and is safe while the other side runs. */
  readonly discard?: Call;
  readonly leave?: Call;
  readonly close?: Call;
  readonly peerClosed?: Call;
  readonly timedOut?: Call;
}

export function sideCallsOf(ring: Subject, role: Role): CallsByUse {
  const all = (filter: CallFilter): Call[] => offeredCalls(ring, role, { end: undefined, ...filter });
  // A further call that is known to be wrong would spoil the stream for the others.
  const isTrusted = ({ isBasic, clause }: Call): boolean => isBasic || !(clause && clause in ring.waive);
  const rank = (call: Call): number => (call.isBasic ? Number(isSingle(call)) : 2);
  const discards = all({ effect: "discard", needsIdleRing: undefined }).filter((call) => call.parameters.length === 0);
  return {
    transfers: transfersOf(ring, role)
      .filter(isTrusted)
      .sort((one, other) => rank(one) - rank(other)),
    looks: [...all({ effect: "look" }).filter(isMovable), ...all({ effect: "skip" })],
    waits: all({ effect: "wait" }),
    count: all({ effect: "count", gives: "count", countsFrames: undefined })[0],
    discard: discards.find((call) => !call.isLast),
    leave: discards.find((call) => call.isLast),
    close: all({ effect: "close" })[0],
    peerClosed: all({ effect: "closed" })[0],
    timedOut: all({ effect: "none", gives: "boolean" })[0],
  };
}
