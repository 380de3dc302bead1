/** A thread's place in the list of those that wait on a word. */
export interface Waiter {
  readonly thread: number;
  /** Counts the thread's waits from 1. */
  readonly id: number;
  readonly address: number;
  readonly isNotified: boolean;
}

/** A change to the lists of waiters. */
export type WaitListChange =
  | { readonly kind: "join"; readonly address: number; readonly id: number }
  | { readonly kind: "leave"; readonly address: number; readonly id: number }
  | { readonly kind: "notify"; readonly address: number; readonly count: number; readonly woken: number };

/** Those that a `notify` wakes: the ones that have waited longest. */
export function wokenBy(waiters: readonly Waiter[], address: number, count: number): Waiter[] {
  return waiters.filter((waiter) => waiter.address === address && !waiter.isNotified).slice(0, count);
}

export function afterSignal(waiters: readonly Waiter[], thread: number, signal: WaitListChange): readonly Waiter[] {
  const { address } = signal;
  if (signal.kind === "join") return [...waiters, { thread, id: signal.id, address, isNotified: false }];
  if (signal.kind === "leave") return waiters.filter((waiter) => waiter.thread !== thread || waiter.id !== signal.id);
  const woken = wokenBy(waiters, address, signal.count);
  return waiters.map((waiter) => (woken.includes(waiter) ? { ...waiter, isNotified: true } : waiter));
}

/** Whether each `notify` among these signals would wake as many now as it did when it was recorded. */
export function wakesTheSame(waiters: readonly Waiter[], thread: number, signals: readonly WaitListChange[]): boolean {
  let current = waiters;
  for (const signal of signals) {
    if (signal.kind === "notify" && wokenBy(current, signal.address, signal.count).length !== signal.woken)
      return false;
    current = afterSignal(current, thread, signal);
  }
  return true;
}
