import type { Consumer, Producer, SideCalls } from "../../../spec/contract.js";
import { Ring, SPARE } from "./ring.js";

/** Counts the changes to the ring. Whoever waits, waits on this. */
export const CHANGES = SPARE;
export const PRODUCER_CLOSED = SPARE + 1;
export const CONSUMER_CLOSED = SPARE + 2;

/** What one side waits for. */
export interface Wish {
  isMet(): boolean;
  /** The word that the peer sets when it closes. */
  readonly closed: number;
}

/** A right ring whose sides can wait and close. */
export class WaitableRing extends Ring {
  announce(): void {
    Atomics.add(this.header, CHANGES, 1);
    Atomics.notify(this.header, CHANGES);
  }

  override publish(word: number, index: number): void {
    super.publish(word, index);
    this.announce();
  }

  close(word: number): void {
    Atomics.store(this.header, word, 1);
    this.announce();
  }

  /** True if the wish is met, false if it never will be. */
  outcome({ isMet, closed }: Wish): boolean | undefined {
    const isLastChance = this.load(closed) === 1;
    return isMet() || (isLastChance ? false : undefined);
  }

  waitFor(wish: Wish, timeoutMs: number): boolean {
    const deadline = performance.now() + timeoutMs;
    for (;;) {
      const changes = this.load(CHANGES);
      const outcome = this.outcome(wish);
      if (outcome !== undefined) return outcome;
      if (Atomics.wait(this.header, CHANGES, changes, deadline - performance.now()) === "timed-out") return false;
    }
  }

  signals(available: () => number, own: number, closed: number): SideCalls {
    return {
      waitFor: (count, timeoutMs) => this.waitFor({ isMet: () => available() >= count, closed }, timeoutMs),
      close: () => this.close(own),
      peerClosed: () => this.load(closed) === 1,
    };
  }

  override producer(): Producer<number, Float32Array> {
    return { ...super.producer(), ...this.signals(() => this.room(), PRODUCER_CLOSED, CONSUMER_CLOSED) };
  }

  override consumer(): Consumer<number, Float32Array> {
    return { ...super.consumer(), ...this.signals(() => this.queued(), CONSUMER_CLOSED, PRODUCER_CLOSED) };
  }
}
