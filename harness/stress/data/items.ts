import type { Consumer, Producer } from "../../../spec/contract.js";

export type Sending = "push" | "write" | "writeSlices" | "writeMessage";
export type Receiving = "pop" | "read" | "readSlices" | "readMessage" | "peek" | "at";

/**
 * What flows through a ring, in one layout: frames or messages, here both called items. An item is fixed by its
 * producer and its position in that producer's stream. What the last `receive` gave is at hand, numbered from 0.
 */
export interface Items {
  /** Whether two items are so seldom alike that one can be recognised out of its place. */
  readonly isDistinct: boolean;
  /** Offers `count` items, and returns how many the ring says that it took. */
  send(side: Producer, call: Sending, producer: number, position: number, count: number): unknown;
  /** Asks for `count` items (for `at`, the one at that index), and returns how many the ring says that it gave. */
  receive(side: Consumer, call: Receiving, count: number): unknown;
  /** Whose item this claims to be. */
  producerOf(item: number): number;
  /** How many items in a row, up to `limit`, are this producer's from `position` on. */
  matching(item: number, limit: number, producer: number, position: number): number;
  /** A number that depends only on what an item holds. */
  fingerprint(producer: number, position: number): number;
  /** How much of the ring's capacity these items take, headers aside. */
  bulk(producer: number, position: number, count: number): number;
  /** An item at hand beside the one that it should have been, as text. */
  contrast(item: number, producer: number, position: number): { received: string; sent: string };
}
