import {
  checkWhole,
  Consumer,
  type ElementArrays,
  type ElementValue,
  type NumericElement,
  Producer,
  Storage,
} from "../shared.js";
import type { Mutex } from "./mutex.js";

/*
 * Each call has one form: take the lock or give the result of having moved nothing, make the call of an ordinary
 * one-producer, one-consumer side, and release. It is spelt out each time because a closure would allocate.
 */

/** What a side is made of. */
export interface Parts<E extends NumericElement, Inner> {
  readonly mutex: Mutex;
  /** May be used only under the lock. */
  readonly inner: Inner;
  readonly storage: Storage<E>;
  readonly channels: number;
  /** Room or data, read without the lock. */
  available(): number;
}

abstract class LockedSide<E extends NumericElement, Inner> {
  /** How many elements the ring holds. */
  readonly capacity: number;
  /** How many elements make a frame. */
  readonly channels: number;

  constructor(protected readonly parts: Parts<E, Inner>) {
    this.capacity = parts.storage.length;
    this.channels = parts.channels;
  }

  /** In elements: room for a producer, data for a consumer. It needs no lock, and others may get there first. */
  available(): number {
    return this.parts.available();
  }

  /** The same in whole frames. */
  availableFrames(): number {
    return Math.floor(this.available() / this.channels);
  }

  /** Whether this side's last call that needed the lock gave up waiting for it, and so did nothing. */
  timedOut(): boolean {
    return this.parts.mutex.timedOut;
  }
}

/** One of the writing sides of a locked ring. After a time-out a call gives false or 0, and `timedOut()` is true. */
export class LockedProducer<E extends NumericElement = "float32"> extends LockedSide<E, Producer<E>> {
  /** Queues one element. False if the ring is full. */
  push(value: ElementValue<E>): boolean {
    const { mutex, inner } = this.parts;
    if (!mutex.acquire()) return false;
    try {
      return inner.push(value);
    } finally {
      mutex.release();
    }
  }

  /** Queues as much as fits of `source`, or of `count` elements from `offset`. Returns how many it took. */
  write(source: ElementArrays[E], offset = 0, count?: number): number {
    const { mutex, inner } = this.parts;
    if (!mutex.acquire()) return 0;
    try {
      return inner.write(source, offset, count);
    } finally {
      mutex.release();
    }
  }

  /** Queues all of `source`, with no other producer's elements in between, or none of it. */
  offer(source: ElementArrays[E]): boolean {
    const { mutex, inner, storage } = this.parts;
    const length = storage.lengthOf("offer", source);
    if (!mutex.acquire()) return false;
    try {
      return length <= inner.available() && inner.write(source) === length;
    } finally {
      mutex.release();
    }
  }

  /** Faults the ring's free pages in beforehand, for all sides, without changing what is queued. */
  touch(): void {
    const { mutex, inner } = this.parts;
    if (!mutex.acquire()) return;
    inner.touch();
    mutex.release();
  }
}

/** One of the reading sides of a locked ring. After a time-out a call gives undefined or 0, and `timedOut()` is true. */
export class LockedConsumer<E extends NumericElement = "float32"> extends LockedSide<E, Consumer<E>> {
  /** Takes the oldest element. Undefined if the ring is empty. */
  pop(): ElementValue<E> | undefined {
    return this.#takeOneOf(1, 0);
  }

  /** Takes the oldest frame, and returns one channel of it. Undefined, and takes nothing, without a whole frame. */
  popChannel(channel: number): ElementValue<E> | undefined {
    return this.#takeOneOf(this.channels, checkWhole("popChannel", "channel", channel, 0, this.channels - 1));
  }

  /** Fills as much as it can of `target`, or of `count` elements from `offset`. Returns how many it gave. */
  read(target: ElementArrays[E], offset = 0, count?: number): number {
    const { mutex, inner } = this.parts;
    if (!mutex.acquire()) return 0;
    try {
      return inner.read(target, offset, count);
    } finally {
      mutex.release();
    }
  }

  /** Discards up to `count` of the oldest elements, or with Infinity all of them. Returns how many. */
  skip(count: number): number {
    const { mutex, inner } = this.parts;
    if (!mutex.acquire()) return 0;
    try {
      return inner.skip(count);
    } finally {
      mutex.release();
    }
  }

  /** Allocates what the first read otherwise would. A producer's `touch` does the slots. */
  touch(): void {
    this.parts.storage.makeViews();
  }

  /** Takes `count` elements if there are that many, and returns the one at `index`. */
  #takeOneOf(count: number, index: number): ElementValue<E> | undefined {
    const { mutex, inner } = this.parts;
    if (!mutex.acquire()) return undefined;
    const value = inner.available() < count ? undefined : inner.at(index);
    if (value !== undefined) inner.skip(count);
    mutex.release();
    return value;
  }
}
