import { checkFlag } from "./arguments.js";
import { type Cursor, WrappedCursor } from "./cursor.js";
import { leaveMark, markingCursor, skippingCursor } from "./flush.js";
import { CLOSED, type Header, WANTED } from "./header.js";
import { type WaitCalls, waitCalls, wake } from "./waits.js";

export const PRODUCER = 0;
export const CONSUMER = 1;
export type Role = typeof PRODUCER | typeof CONSUMER;

/** The calls that a ring offers only on request. One made without them pays nothing for them. */
export interface Signals<F extends boolean = boolean, W extends boolean = boolean, C extends boolean = boolean> {
  /** Gives the producer `flush`. */
  readonly flush: F;
  /** Gives both sides `waitFor` and `waitForAsync`. */
  readonly wait: W;
  /** Gives both sides `close` and `peerClosed`. */
  readonly close: C;
}

export interface FlushCalls {
  /** Discards what is queued. The room is back by the end of the consumer's next call. */
  flush(): void;
}

export type { WaitCalls };

export interface CloseCalls {
  /** Says that this side is done, and wakes a waiting peer. What was written before stays readable. */
  close(): void;
  peerClosed(): boolean;
}

/** `Calls` if the option is known to be on. */
export type If<Option extends boolean, Calls> = [Option] extends [true] ? Calls : unknown;

/** Checks the three options, for a handle. */
export function checkSignals({ flush = false, wait = false, close = false }: Partial<Signals>): Signals {
  return {
    flush: checkFlag("createRing", "flush", flush),
    wait: checkFlag("createRing", "wait", wait),
    close: checkFlag("createRing", "close", close),
  };
}

/**
 * Builds a side of a ring with one producer and one consumer, and gives it the calls that the options ask for.
 * `build` must use the cursor that it is given, which is `plain` itself when every option is off.
 */
export function withSignals<Side extends { available(): number }>(
  role: Role,
  header: Header,
  { flush, wait, close, capacity }: Signals & { readonly capacity: number },
  plain: Cursor,
  build: (cursor: Cursor) => Side,
): Side & Partial<FlushCalls & WaitCalls & CloseCalls> {
  const peer = 1 - role;
  let closed = close && header.words[CLOSED + role] === 1;

  const advance = (count: number): void => {
    if (closed && role === PRODUCER) throw new Error("The producer has closed. Use another ring.");
    plain.advance(count);
    const wanted = wait ? header.load(WANTED + peer) : 0;
    if (wanted > 0 && capacity - plain.available(capacity) >= wanted) wake(header, WANTED + peer);
  };
  const wakePeer = (): void => {
    if (wait && header.load(WANTED + peer) > 0) wake(header, WANTED + peer);
  };
  // Acquires all that the peer did before it closed.
  const peerClosed = (): boolean => close && header.load(CLOSED + peer) === 1;

  let cursor = wait || close ? new WrappedCursor(plain, advance) : plain;
  if (flush) cursor = (role === PRODUCER ? markingCursor : skippingCursor)(cursor, header, capacity);
  const side: Side & Partial<FlushCalls & WaitCalls & CloseCalls> = build(cursor);
  /** Any call of the consumer gives back the room of a flush. */
  const obeyFlush = (): unknown => flush && role === CONSUMER && side.available();

  if (flush && role === PRODUCER) {
    side.flush = () => {
      leaveMark(header);
      // A consumer that slept on would never give the room back.
      wakePeer();
    };
  }
  if (wait) {
    const outcome = (count: number): boolean | undefined => {
      // The flag comes first: a close that is seen here has all of its data in the count below.
      const isLastChance = peerClosed();
      return side.available() >= count || (isLastChance ? false : undefined);
    };
    Object.assign(side, waitCalls(header, WANTED + role, capacity, outcome));
  }
  if (close) {
    side.close = () => {
      obeyFlush();
      closed = true;
      // Publishes the end, after all that this side has written or read.
      header.store(CLOSED + role, 1);
      wakePeer();
    };
    side.peerClosed = () => {
      obeyFlush();
      return peerClosed();
    };
  }
  return side;
}
