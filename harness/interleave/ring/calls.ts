import type { ThreadCall } from "../engine/step.js";

/** What each call is to the oracle. */
const KINDS = {
  attach: "other",
  touch: "other",
  push: "put",
  write: "put",
  writeSlices: "put",
  writeMessage: "put",
  offer: "put",
  writeRecords: "put",
  writeBlock: "put",
  /** With its `publishBlock`. */
  prepareBlock: "put",
  /** Not a call of the ring's: puts in as many frames as fit, up to its size, by whichever call there is. */
  fill: "put",
  pop: "take",
  read: "take",
  readSlices: "take",
  readMessage: "take",
  popInto: "take",
  readTimed: "take",
  /** Not a call of the ring's: takes out as many frames as there are, up to its size. */
  drain: "take",
  peek: "look",
  at: "look",
  skip: "skip",
  consumeBlock: "skip",
  clear: "discard",
  flush: "discard",
  leave: "discard",
  changeFormat: "discard",
  available: "count",
  isEmpty: "count",
  isFull: "count",
  waitFor: "wait",
  waitForAsync: "wait",
  close: "other",
  peerClosed: "other",
  adoptFormat: "other",
  timestamp: "other",
  walkBlocks: "other",
  availableFrames: "other",
} as const;

export type CallName = keyof typeof KINDS;

/** A call of the contract, with its one argument. */
export interface RingCall extends ThreadCall {
  readonly name: CallName;
  readonly kind: (typeof KINDS)[CallName];
  /** How many frames it asks for; the length of a message; the index for `at`. */
  readonly size: number;
}

/** What a call gave. */
export interface Outcome {
  /** How many frames moved, or the number that it returned. True is 1; for `isEmpty` and `isFull`, false is. */
  readonly count: number;
  /** The frames that it offered or gave. */
  readonly tags: readonly number[];
  /** The samples or the bytes that it gave. */
  readonly given?: readonly unknown[];
}

/** The calls that take all of their frames or none, whatever the ring does when it is full. */
export const WHOLE_PUTS: readonly CallName[] = ["offer", "writeBlock", "prepareBlock"];

/** The time-out of every wait. The clock is virtual, so its length costs nothing. */
export const WAIT_MS = 2000;

const known = new Map<string, RingCall>();

export function call(name: CallName, size = 1): RingCall {
  const key = size === 1 ? name : `${name} ${size}`;
  if (!known.has(key))
    known.set(key, { key, name, kind: KINDS[name], size, runsAlone: name === "fill" || name === "drain" });
  return known.get(key) as RingCall;
}

/** The call that has this key, if any has. */
export function parseCall(key: unknown): RingCall | undefined {
  const [, name = "", size = 1] = /^([a-zA-Z]+)(?: (\d{1,8}))?$/.exec(String(key)) ?? [];
  return Object.hasOwn(KINDS, name) ? call(name as CallName, Number(size)) : undefined;
}
