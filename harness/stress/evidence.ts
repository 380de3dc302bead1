import { sideCallsOf } from "../../core/side-calls.js";
import type { ClauseId } from "../../spec/clauses.js";
import { promisesRoom, type Subject } from "../../spec/subject.js";
import { blocks } from "./plan.js";

/** What the threads count as they go. Plain numbers, so sums are exact up to 2^53. */
export const NO_COUNTS = {
  /** Frames or messages that were written. */
  moved: 0,
  /** Those that consumers got, each of which was checked. */
  verified: 0,
  /** What `moved` takes of a ring's capacity: frames, or the bytes of messages. */
  bulk: 0,
  calls: 0,
  full: 0,
  empty: 0,
  /** How often a thread looked at a peer, and how often that peer was then in the middle of a call. */
  probes: 0,
  overlaps: 0,
  /** Answers of `available`. */
  answers: 0,
  flushes: 0,
  clears: 0,
  /** Those that began with something unread. Any other passes even if it does nothing. */
  clearsOfData: 0,
  waits: 0,
  /** Waits and blocking calls that began before their count was there, and that the peer ended. */
  wakes: 0,
  /** By the producer. */
  closes: 0,
  /** Answers of `peerClosed` after the peer had closed. */
  closesSeen: 0,
};

export type StressCounts = typeof NO_COUNTS;

export function addCounts(total: StressCounts, more: StressCounts): void {
  for (const name of Object.keys(total) as (keyof StressCounts)[]) total[name] += more[name];
}

/** What shows that a clause was tried, where moving data does not: a count, and what it counts. */
export const EVIDENCE: Partial<Record<ClauseId, readonly [count: keyof StressCounts, noun: string, plural?: string]>> =
  {
    "available.safe": ["answers", "answer"],
    "flush.discards": ["flushes", "flush", "flushes"],
    "clear.discards": ["clearsOfData", "clear of unread data", "clears of unread data"],
    "wait.result": ["waits", "wait"],
    "wait.wakes": ["wakes", "wake-up"],
    "close.seen": ["closesSeen", "answer after a close", "answers after a close"],
    "close.drains": ["closes", "close"],
  };

/** Why clauses that apply to a ring still cannot be tried on it here. */
export function obstaclesOf(ring: Subject): Partial<Record<ClauseId, string | false>> {
  const [producer, consumer] = [sideCallsOf(ring, "producer"), sideCallsOf(ring, "consumer")];
  const unpromised = !promisesRoom(ring) && "only the producer has the call, and this ring's room is no promise";
  const noWait = consumer.waits.length === 0 && unpromised;
  const isCloseSeen = (producer.close && consumer.peerClosed) || (consumer.close && producer.peerClosed);
  const bothBlock = ring.whenFull === "block" && ring.whenShort === "block";
  return {
    "available.safe": !consumer.count && unpromised,
    "flush.discards":
      bothBlock && !consumer.discard && "both sides block, so without clear a round with a flush cannot end",
    "wait.result": noWait,
    "wait.wakes": !blocks(ring) && noWait,
    "close.seen": !isCloseSeen && "no side can see the other's close",
    "close.drains": !producer.close && "the producer cannot close",
  };
}
