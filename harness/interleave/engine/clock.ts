/** A timer, or a wait on a word, that has not ended yet. */
export interface PendingWait {
  readonly id: number;
  readonly deadline: number;
  /** The word that it waits on; none for a timer. */
  readonly address: number | undefined;
  /** None for a wait that blocks. */
  readonly ring: ((isNotified: boolean) => void) | undefined;
}

/** How long a thread is held up when it is late: longer than any time-out that a ring would set. */
export const LONG_PAUSE_MS = 3_600_000;

/** One thread's virtual time. It stands still, but for time-outs, long pauses and loops that watch it. */
export class VirtualClock {
  now = 0;
  readonly alarms = new Set<PendingWait>();
  #lastId = 0;

  set(duration: number, address?: number, ring?: PendingWait["ring"]): PendingWait {
    const alarm = { id: ++this.#lastId, deadline: this.now + duration, address, ring };
    this.alarms.add(alarm);
    return alarm;
  }

  end(alarm: PendingWait, isNotified: boolean): void {
    this.alarms.delete(alarm);
    if (!isNotified) this.now = Math.max(this.now, alarm.deadline);
    alarm.ring?.(isNotified);
  }
}
