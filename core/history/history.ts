import type { CallSpec } from "../../spec/call-spec.js";
import type { ClauseId } from "../../spec/clauses.js";
import type { Op } from "../../spec/op.js";
import type { Contract } from "./contract.js";

/** A stretch of a run. Times count its steps. */
export interface Interval {
  readonly start: number;
  /** Infinity for a call that never returns. */
  readonly end: number;
}

/** One call of a run, with its result. */
export interface HistoryEvent extends Interval {
  readonly op: Op;
  readonly call: CallSpec;
  /** The producers are the first threads. */
  readonly thread: number;
  /** How many frames it asks for. A message counts as one. */
  readonly size: number;
  /** How many frames it moved, or the number that it gave. True is 1. */
  readonly count: number;
  /** The frames that it was given or gave. Equal frames have equal tags. */
  readonly tags: readonly number[];
  /** It stands for as many calls as it takes to move `size` frames, made while the other threads rest. */
  readonly isRepeated?: boolean;
  /** For a wait: its time-out, and how long it took, in milliseconds. */
  readonly timeoutMs?: number;
  readonly elapsed: number;
  /** It made atomic operations of the kind that takes a lock or claims a slot. */
  readonly mayLock?: boolean;
  /** Its thread was held up for longer than any time-out. */
  readonly wasHeldUp?: boolean;
  /** When it went on sleeping although no other thread had anything left to do. */
  readonly strandedAt?: number;
}

/** How a report names calls and frames. */
export interface EventWording {
  /** Such as `read(1)`. */
  call(event: HistoryEvent): string;
  /** Such as `3`, or `[3, 4]`. */
  frames(tags: readonly number[]): string;
}

/** Something in a history that the contract does not allow. */
export interface HistoryViolation {
  readonly clause: ClauseId;
  /** The call at which it shows. */
  readonly event: HistoryEvent;
  /** What that call should have given: as text, or as the tags of frames. */
  readonly expected?: string | readonly number[];
  /** One sentence. */
  explain(words: EventWording): string;
}

export function precedes(one: Interval, other: Interval): boolean {
  return one.end < other.start;
}

export function overlaps(one: Interval, other: Interval): boolean {
  return one !== other && !precedes(one, other) && !precedes(other, one);
}

export function isPending({ end }: Interval): boolean {
  return end === Infinity;
}

/** How many frames a call has put in. Those of one that is still waiting may all be on their way. */
export function framesPut(event: HistoryEvent): number {
  if (event.call.effect !== "put") return 0;
  return isPending(event) ? event.size : Math.min(event.size, Math.max(0, event.count) || 0);
}

/** The calls of one run, in the order in which they returned. */
export class History {
  constructor(
    readonly contract: Contract,
    readonly events: readonly HistoryEvent[],
  ) {}

  /** The same for two histories of one scenario only if they are judged alike. */
  key(): string {
    const { events } = this;
    const endedBefore = (time: number): number => events.findIndex(({ end }) => end >= time);
    let key = "";
    for (const { thread, start, end, count, tags, call, elapsed, mayLock, wasHeldUp, strandedAt } of events) {
      const stranded =
        strandedAt === undefined ? "" : `${strandedAt} ${events.flatMap((each) => [each.start, each.end])}`;
      const flags = Number(mayLock === true) + 2 * Number(wasHeldUp === true) + 4 * Number(end === Infinity);
      key += `${thread} ${endedBefore(start)} ${count} ${call.effect === "put" ? "" : tags} ${elapsed} ${flags} ${stranded};`;
    }
    return key;
  }

  isProducer({ thread }: HistoryEvent): boolean {
    return thread < this.contract.producers;
  }

  /** The other side's close, if it began one before this call returned. */
  peerClose(event: HistoryEvent): HistoryEvent | undefined {
    const side = this.isProducer(event);
    return this.events.find(
      (other) => other.call.effect === "close" && this.isProducer(other) !== side && !precedes(event, other),
    );
  }

  /** Whether a call may have moved less than it could because it met another: at a lock, or at a claimed slot. */
  isContended(event: HistoryEvent): boolean {
    const mayMeet = event.mayLock === true || this.contract.claimsSlots;
    return event.wasHeldUp === true || (mayMeet && this.events.some((other) => overlaps(event, other)));
  }
}
