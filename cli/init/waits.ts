/** No call that moves a few elements makes this many atomic operations, unless it spins. */
const MOST_OPERATIONS = 20_000;

/** Tells at once that a call would wait for another thread, where a clock could only suspect it. */
export class WaitDetector {
  #operations = 0;

  /** What the ring's module gets in place of `Atomics`. It throws where the ring would sleep or spin for good. */
  readonly atomics: object = Object.fromEntries(
    Object.getOwnPropertyNames(Atomics).map((name) => [
      name,
      (...values: unknown[]): unknown => {
        if (++this.#operations > MOST_OPERATIONS) throw new Error("This call waits for another thread.");
        return name === "wait" ? this.#wait(values) : Reflect.get(Atomics, name)(...values);
      },
    ]),
  );

  /** Whether the call since `reset` was stopped. The ring may have caught the error. */
  get hasWaited(): boolean {
    return this.#operations > MOST_OPERATIONS;
  }

  reset(): void {
    this.#operations = 0;
  }

  #wait([array, index, value, timeoutMs]: unknown[]): string {
    const result = Atomics.wait(array as Int32Array, index as number, value as number, 0);
    if (result !== "timed-out" || Number.isFinite(timeoutMs)) return result;
    this.#operations = Infinity;
    throw new Error("This call waits for another thread.");
  }
}
