import { once } from "node:events";
import { MessagePort } from "node:worker_threads";
import type { Consumer, Producer } from "../../spec/contract.js";
import { WrongData } from "../drive/pattern.js";
import { createRing, type Setup } from "../drive/setup.js";
import { isRecord } from "../../harness/load/fields.js";

/** What the two threads of a turn share. */
export interface Link {
  readonly port: MessagePort;
  readonly words: Int32Array;
  /** When the latest write began, in nanoseconds. That write publishes it. */
  readonly sentAt: Float64Array;
}

/** The words of a link. The measuring thread sets one when it is done, and the other when it is about to sleep. */
export const STOP = 0;
export const ASLEEP = 1;

/** Makes a ring for this thread to write to, and waits until the other thread has attached to it. */
export async function offerRing(setup: Setup, { port }: Link): Promise<Producer> {
  const handle = createRing(setup);
  const producer = setup.adapter.attachProducer(handle, 0);
  const ports = isRecord(handle) ? Object.values(handle).filter((field) => field instanceof MessagePort) : [];
  port.postMessage(handle, ports);
  await once(port, "message");
  return producer;
}

export async function acceptRing(setup: Setup, { port }: Link): Promise<Consumer> {
  const [handle] = await once(port, "message");
  const consumer = setup.adapter.attachConsumer(handle, 0);
  port.postMessage("attached");
  return consumer;
}

/** Tells a stuck ring from a busy machine: it counts only the time in which this thread was running. */
export class StallTimer {
  readonly #limitMs: number;
  #waitedMs = 0;
  #last = 0;

  constructor(limitMs: number) {
    this.#limitMs = limitMs;
  }

  note(hasMoved: boolean, now: number): void {
    this.#waitedMs = hasMoved ? 0 : this.#waitedMs + Math.min(now - this.#last, 10);
    this.#last = now;
    if (this.#waitedMs > this.#limitMs) throw new WrongData(`nothing came out for ${this.#limitMs / 1000} s`);
  }
}
