import type { Consumer, Producer } from "../../../spec/contract.js";
import { counted } from "../../../spec/phrases.js";
import { scramble } from "../../../spec/random.js";
import type { StressPlan } from "../plan.js";
import type { Items, Receiving, Sending } from "./items.js";
import { PERIOD, producerOf, sameBytes, type Noise, noiseFor } from "./noise.js";

/** The items of the messages layout: pieces of a noise, one a call. */
export class Messages implements Items {
  readonly isDistinct = false;
  readonly #plan: StressPlan;
  readonly #noises: Noise[];
  readonly #received: Uint8Array;
  readonly #receivedBytes: DataView;
  /** Of the message at hand; −1 for something that was no byte array. */
  #length = 0;

  constructor(plan: StressPlan) {
    this.#plan = plan;
    this.#noises = noiseFor("uint8", plan.producers);
    this.#received = new Uint8Array(plan.chunk);
    this.#receivedBytes = new DataView(this.#received.buffer);
  }

  send(side: Producer, call: Sending, producer: number, position: number): number {
    const message = this.#message(producer, position);
    if (call === "push") return side.push?.(message) ? 1 : 0;
    return side.writeMessage?.(message.length, (body) => body.set(message)) ? 1 : 0;
  }

  receive(side: Consumer, call: Receiving): number {
    this.#length = -1;
    if (call === "readMessage") return side.readMessage?.(this.#keep) ? 1 : 0;
    const message = side.pop?.();
    if (message === undefined) return 0;
    this.#keep(message);
    return 1;
  }

  producerOf(): number {
    return producerOf(this.#received[0], this.#noises.length);
  }

  matching(_item: number, _limit: number, producer: number, position: number): number {
    const length = this.#lengthAt(position);
    if (length !== this.#length) return 0;
    const same = sameBytes(this.#receivedBytes, 0, this.#noises[producer].bytes, this.#startAt(position), length);
    return same === length ? 1 : 0;
  }

  fingerprint(producer: number, position: number): number {
    const length = this.#lengthAt(position);
    return scramble(length && length * 256 + this.#noises[producer].bytes.getUint8(this.#startAt(position)));
  }

  bulk(_producer: number, position: number): number {
    return this.#lengthAt(position);
  }

  contrast(_item: number, producer: number, position: number): { received: string; sent: string } {
    const message = this.#message(producer, position);
    const length = counted(message.length, "byte");
    if (this.#length < 0) return { received: "something that is no Uint8Array", sent: length };
    const index = message.findIndex((byte, at) => byte !== this.#received[at]);
    if (this.#length !== message.length || index < 0) return { received: counted(this.#length, "byte"), sent: length };
    return {
      received: `${length} with ${this.#received[index]} at index ${index}`,
      sent: `with ${message[index]} there`,
    };
  }

  readonly #keep = (message: unknown): void => {
    if (!ArrayBuffer.isView(message) || !("length" in message)) return;
    const bytes = message as Uint8Array;
    this.#length = bytes.length;
    this.#received.set(bytes.length > this.#received.length ? bytes.subarray(0, this.#received.length) : bytes);
  };

  #message(producer: number, position: number): Uint8Array {
    const start = this.#startAt(position);
    return this.#noises[producer].samples.subarray(start, start + this.#lengthAt(position)) as Uint8Array;
  }

  #startAt(position: number): number {
    return (scramble(position) >>> 0) % PERIOD;
  }

  /** Mostly any length; often the shortest or the longest. An empty message could not say whose it is. */
  #lengthAt(position: number): number {
    const { steady, boundary, chunk, producers, seed } = this.#plan;
    // Counters of bytes can be found only where they grow evenly.
    if (boundary) return Math.min(chunk, 4);
    const draw = scramble(position ^ seed) >>> 0;
    if (steady || draw % 16 === 0) return chunk;
    if (draw % 16 === 1) return producers > 1 ? 1 : 0;
    return 1 + ((draw >>> 4) % chunk);
  }
}
