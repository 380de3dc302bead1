import type { Role } from "./call-spec.js";
import { CALLS, type Call, type CallName } from "./calls.js";

/** One call with its arguments, as plain data. Replay tokens store these, so a field never changes its meaning. */
export type Op = {
  readonly op: CallName;
  /** For a call that both sides may have. The consumer, unless it says otherwise. */
  readonly side?: Role;
  /** Which of several producers or consumers makes it. */
  readonly by?: number;
  /** Frames to move, skip or wait for, or that a slice callback will handle. A call that moves one is repeated. */
  readonly count?: number;
  /** How often it is made. */
  readonly repeat?: number;
  /** The bytes in a message. */
  readonly length?: number;
  /** A place in the queue, or a channel. */
  readonly index?: number;
  /** The capacity of a resized ring. */
  readonly capacity?: number;
  /** The `max` of a slice call, or the block at which a walk stops. */
  readonly max?: number;
  /** The array has this many frames before the range, and the call is given an offset. */
  readonly offset?: number;
  /** The array has this many frames after the range, and the call is given a count too. */
  readonly after?: number;
  /** The array is a view that starts this many elements into a larger buffer. */
  readonly view?: number;
  /** Every sample is the awkward value of this number, in place of 1, 2, 3 and so on. */
  readonly value?: number;
  /** Sample time and host time. */
  readonly time?: readonly [number, number];
  readonly format?: { readonly channels: number; readonly sampleRate: number };
  /** The array is overwritten after the call, and serves later calls of the same size. */
  readonly reuse?: boolean;
  /** The slice callback asks the other side what is available. */
  readonly watch?: boolean;
  /** A wait gets a long time-out. */
  readonly patient?: boolean;
  /** A patient wait gets `Infinity` as its time-out. */
  readonly endless?: boolean;
  /** It is made although it has to wait, and its promise is left pending while the other side goes on. */
  readonly waits?: boolean;
  /** It is paused before this one of its atomic operations, counted from 0, and the calls `during` are made there. */
  readonly pauseAt?: number;
  readonly during?: readonly Op[];
  /** It goes to the other ring, of the two that a copy leaves. So do the calls after it. */
  readonly swap?: boolean;
};

export function callOf({ op }: Op): Call {
  return CALLS[op];
}

export function sideOf({ op, side }: Op): Role {
  return CALLS[op].side === "producer" ? "producer" : (side ?? "consumer");
}

export function isSameCaller(op: Op, other: Op): boolean {
  return sideOf(op) === sideOf(other) && (op.by ?? 0) === (other.by ?? 0);
}

export function peerOf(side: Role): Role {
  return side === "producer" ? "consumer" : "producer";
}

export function countOf({ op, count }: Op): number {
  return count ?? (CALLS[op].staysInBlock ? Infinity : 1);
}

/** The most frames that an op asks to move. */
export function demandOf(op: Op): number {
  return Math.min(countOf(op), op.max ?? Infinity);
}

/** An op for a call of one side. */
export function opOf(call: Call, side: Role, fields: Partial<Op> = {}): Op {
  return { op: call.name, ...(call.side === "either" && side === "producer" && { side }), ...fields };
}

/** A copy without some fields. */
export function without<T extends object>(whole: T, ...fields: (keyof T)[]): T {
  return Object.fromEntries(Object.entries(whole).filter(([field]) => !fields.includes(field as keyof T))) as T;
}
