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
  promises: 0,
  flushes: 0,
  clears: 0,
  waits: 0,
  /** Waits that began before their count was there, and that the peer ended. */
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
