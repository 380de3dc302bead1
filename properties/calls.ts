import type { Subject } from "../spec/subject.js";

export type Side = "producer" | "consumer";

const PRODUCER_OPS = ["write", "push", "writeSlices", "writeMessage", "flush"] as const;
const CONSUMER_OPS = [
  "read",
  "pop",
  "readSlices",
  "readMessage",
  "peek",
  "at",
  "skip",
  "clear",
  "reset",
  "leave",
] as const;
/** These belong to neither side. After `copyRing` calls go to the copy, and `swap` turns to the other ring. */
const RING_OPS = ["copyRing", "resizeRing", "swap"] as const;

export const OPS = [
  ...PRODUCER_OPS,
  ...CONSUMER_OPS,
  "available",
  "isEmpty",
  "isFull",
  "waitFor",
  "waitForAsync",
  "close",
  "peerClosed",
  "touch",
  ...RING_OPS,
] as const;
export type Op = (typeof OPS)[number];

/** One call as plain data. Replay tokens store these, so a field never changes its meaning. */
export type Call = {
  readonly op: Op;
  /** For a call that both sides may have. The consumer, unless it says otherwise. */
  readonly side?: Side;
  /** Which of several producers or consumers makes it. */
  readonly by?: number;
  /** Frames to move, skip or wait for, or that a slice callback will handle. A call that moves one is repeated. */
  readonly count?: number;
  /** The bytes in a message. */
  readonly length?: number;
  /** The argument of `at`. */
  readonly index?: number;
  /** The argument of `resizeRing`. */
  readonly capacity?: number;
  /** The `max` of a slice call. */
  readonly max?: number;
  /** The array has this many frames before the range, and the call is given an offset. */
  readonly offset?: number;
  /** The array has this many frames after the range, and the call is given a count too. */
  readonly after?: number;
  /** The array is a view that starts this many elements into a larger buffer. */
  readonly view?: number;
  /** Every sample is the awkward value of this number, in place of 1, 2, 3 and so on. */
  readonly value?: number;
  /** The array is overwritten after the call, and serves later calls of the same size. */
  readonly reuse?: boolean;
  /** The slice callback asks the other side what is available. */
  readonly watch?: boolean;
  /** A wait whose count is there gets a long time-out in place of 0. */
  readonly patient?: boolean;
};

/** A ring of one size, and the calls made on it. */
export type Run = {
  readonly capacity: number;
  readonly channels?: number;
  readonly producers?: number;
  readonly consumers?: number;
  readonly calls: readonly Call[];
};

/** The calls that move data, plainest first. */
export const WRITES: readonly Op[] = ["write", "push", "writeSlices", "writeMessage"];
export const READS: readonly Op[] = ["read", "pop", "readSlices", "readMessage"];

/** Those that move one frame or message. */
export const SINGLES: readonly Op[] = ["push", "pop", "writeMessage", "readMessage"];
export const SLICES: readonly Op[] = ["writeSlices", "readSlices"];

const PRODUCER_ONLY = new Set<Op>(PRODUCER_OPS);

export function sideOf({ op, side }: Call): Side {
  return PRODUCER_ONLY.has(op) ? "producer" : (side ?? "consumer");
}

export function peerOf(side: Side): Side {
  return side === "producer" ? "consumer" : "producer";
}

export function countOf(call: Call): number {
  return call.count ?? 1;
}

function usableOps(ring: Subject, side: Side): Set<string> {
  const unusable: readonly string[] = [
    ...(ring.layout === "messages" ? ["write", "read", ...SLICES] : ["writeMessage", "readMessage"]),
    ...(ring.threads === "broadcast" ? [] : ["leave"]),
  ];
  return new Set([
    ...ring.offers[side].filter((op) => !unusable.includes(op)),
    ...(ring.copyRing ? ["copyRing", "swap"] : []),
    ...(ring.resizeRing ? ["resizeRing"] : []),
  ]);
}

const usable = new WeakMap<Subject, Record<Side, Set<string>>>();

/** Whether the ring has this call, on that side and for its layout. */
export function offers(ring: Subject, call: Call): boolean {
  let ops = usable.get(ring);
  if (!ops) usable.set(ring, (ops = { producer: usableOps(ring, "producer"), consumer: usableOps(ring, "consumer") }));
  return ops[sideOf(call)].has(call.op);
}

/** Those of `ops` that the ring has. */
export function offered(ring: Subject, ops: readonly Op[]): Op[] {
  return ops.filter((op) => offers(ring, { op }));
}

/** Whether the call is given an array of the caller's. */
export function takesArray(ring: Subject, op: Op): boolean {
  return op === "write" || op === "read" || (op === "push" && ring.layout !== "stream");
}

/** A copy without some fields. */
export function without<T extends object>(whole: T, ...fields: (keyof T)[]): T {
  return Object.fromEntries(Object.entries(whole).filter(([field]) => !fields.includes(field as keyof T))) as T;
}
