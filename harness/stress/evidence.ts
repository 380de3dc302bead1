import { promisesRoom } from "../../spec/subject.js";
import type { ClauseId } from "../../spec/clauses.js";
import type { Subject } from "../../spec/subject.js";
import type { StressCounts } from "./counts.js";
import type { Call } from "./state.js";

/** What shows that a clause was tried, where moving data does not. */
interface Evidence {
  readonly count: keyof StressCounts;
  readonly noun: string;
  readonly plural?: string;
  /** Why there can be none on this ring. */
  obstacle?(ring: Subject): string | undefined;
}

function unlessPromised(...calls: Call[]): Evidence["obstacle"] {
  return (ring) =>
    promisesRoom(ring) || ring.offers.consumer.some((call) => calls.includes(call))
      ? undefined
      : "only the producer has the call, and this ring's room is no promise";
}

function unlessCloseIsSeen({ offers: { producer, consumer } }: Subject): string | undefined {
  const isSeen = (closer: readonly Call[], peer: readonly Call[]): boolean =>
    closer.includes("close") && peer.includes("peerClosed");
  return isSeen(producer, consumer) || isSeen(consumer, producer) ? undefined : "no side can see the other's close";
}

const unlessWaited = unlessPromised("waitFor", "waitForAsync");

export const EVIDENCE: Partial<Record<ClauseId, Evidence>> = {
  "available.safe": { count: "promises", noun: "answer", obstacle: unlessPromised("available") },
  "flush.discards": { count: "flushes", noun: "flush", plural: "flushes" },
  "clear.discards": { count: "clears", noun: "clear" },
  "wait.result": { count: "waits", noun: "wait", obstacle: unlessWaited },
  "wait.wakes": { count: "wakes", noun: "wake-up", obstacle: unlessWaited },
  "close.seen": {
    count: "closesSeen",
    noun: "answer after a close",
    plural: "answers after a close",
    obstacle: unlessCloseIsSeen,
  },
  "close.drains": {
    count: "closes",
    noun: "close",
    obstacle: ({ offers }) => (offers.producer.includes("close") ? undefined : "the producer cannot close"),
  },
};

/** Why a clause that applies to a ring still cannot be tried on it here, if it cannot. */
export function obstacleTo(clause: ClauseId, ring: Subject): string | undefined {
  return EVIDENCE[clause]?.obstacle?.(ring);
}
