import type { Adapter } from "../../../spec/adapter.js";

export const HEADER = 4;

/** A right message ring for one thread that never splits a record: one that would pass the end starts again at 0. */
export class ContiguousRing {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  head = 0;
  tail = 0;
  count = 0;
  /** Where the records stop, while the newest lie before the oldest. */
  end: number | undefined;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Where a record of this size can start, if anywhere. */
  reserve(size: number): number | undefined {
    if (this.end !== undefined) return this.tail + size <= this.head ? this.tail : undefined;
    if (this.tail + size <= this.bytes.length) return this.tail;
    if (size > this.head) return undefined;
    this.end = this.tail;
    return 0;
  }

  body(start: number): Uint8Array {
    return this.bytes.subarray(start + HEADER, start + HEADER + this.view.getUint32(start));
  }

  writeMessage(length: number, fill: (body: Uint8Array) => void): boolean {
    if (this.count === 0) this.rewind();
    const start = this.reserve(HEADER + length);
    if (start === undefined) return false;
    this.view.setUint32(start, length);
    fill(this.body(start));
    this.tail = start + HEADER + length;
    this.count++;
    return true;
  }

  pop(): Uint8Array | undefined {
    if (this.count === 0) return undefined;
    if (this.head === this.end) [this.head, this.end] = [0, undefined];
    const body = this.body(this.head);
    this.head += HEADER + body.length;
    this.count--;
    return body.slice();
  }

  readMessage(drain: (body: Uint8Array) => void): boolean {
    const body = this.pop();
    if (body) drain(body);
    return body !== undefined;
  }

  /** An empty ring starts again, so that the longest message fits. */
  rewind(): void {
    [this.head, this.tail, this.end] = [0, 0, undefined];
  }

  clear(): void {
    this.count = 0;
  }
}

export function contiguousAdapter(Ring: typeof ContiguousRing): Adapter<ContiguousRing> {
  return {
    threads: "none",
    layout: "messages",
    maxMessage: (capacity) => capacity - HEADER,
    createRing: ({ capacity }) => new Ring(capacity),
    attachProducer: (ring) => ({
      push: (message) => ring.writeMessage(message.length, (body) => body.set(message)),
      writeMessage: (length, fill) => ring.writeMessage(length, fill),
    }),
    attachConsumer: (ring) => ({
      pop: () => ring.pop(),
      readMessage: (drain) => ring.readMessage(drain),
      isEmpty: () => ring.count === 0,
      clear: () => ring.clear(),
    }),
  };
}
