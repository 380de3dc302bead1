// One way to read and to write each kind of ring asynchronously. The iterator and all the streams are made of these.
import {
  type Abortable,
  allocate,
  type CloseCalls,
  checkOptions,
  checkSignal,
  checkWhole,
  mustBe,
  type NumericElement,
  type WaitCalls,
} from "../shared.js";

/** A side of a ring that was made with `wait: true, close: true`. */
interface Waitable extends WaitCalls, CloseCalls {
  readonly capacity: number;
  readonly channels?: number;
  readonly element?: NumericElement;
  available(): number;
}

/** A consumer that gives chunks of this type: a typed array, a list of channels, or a message. */
export type StreamConsumer<Chunk> = Waitable & ({ read(target: Chunk): number } | { popInto(target: Chunk): number });
/** A producer that takes chunks of this type. */
export type StreamProducer<Chunk> = Waitable &
  ({ write(source: Chunk, offset: number): number } | { readonly maxMessage: number; push(message: Chunk): boolean });

export interface StreamOptions {
  /** An abort closes this side of the ring, and fails the stream with the reason. */
  readonly signal?: AbortSignal;
}

export interface ReadOptions extends StreamOptions {
  /** Gives chunks of exactly this many frames, but for the last. By default a chunk is all that is queued. */
  readonly chunkSize?: number;
}

function checkSide(call: string, role: string, side: object, calls: readonly string[], options: StreamOptions): void {
  checkOptions(call, options, "{ signal }");
  checkSignal(call, options.signal);
  const has = (name: string): boolean => typeof Reflect.get(Object(side), name) === "function";
  if (!calls.some(has)) throw new TypeError(mustBe(call, "the side", `a ${role}`, side, `Attach the ring's ${role}.`));
  if (has("waitForAsync") && has("close")) return;
  throw new TypeError(`${call}: the ring must be made with { wait: true, close: true }.`);
}

/** One side's life in a stream: whatever ends it closes the side, and with it any wait. */
class Lifetime {
  readonly #controller = new AbortController();
  readonly #side: Waitable;
  readonly #outer: AbortSignal | undefined;
  readonly #onAbort = (): void => this.end(this.#outer?.reason);

  constructor(side: Waitable, outer: AbortSignal | undefined) {
    this.#side = side;
    this.#outer = outer;
    if (outer?.aborted) this.#onAbort();
    else outer?.addEventListener("abort", this.#onAbort);
  }

  get signal(): Abortable {
    return this.#controller.signal;
  }

  end(reason?: unknown): void {
    this.#outer?.removeEventListener("abort", this.#onAbort);
    this.#side.close();
    this.#controller.abort(reason);
  }
}

export interface ReadEnd<Chunk> {
  /** The next chunk, in new memory. Undefined once the producer has closed and all has been read. */
  next(): Promise<Chunk | undefined>;
  /** Closes the consumer, and rejects a pending `next`. */
  end(reason?: unknown): void;
}

export function readEnd<Chunk>(call: string, consumer: StreamConsumer<Chunk>, options: ReadOptions): ReadEnd<Chunk> {
  checkSide(call, "consumer", consumer, ["read", "popInto"], options);
  const { chunkSize } = options;
  if (chunkSize !== undefined) checkWhole(call, "chunkSize", chunkSize, 1, consumer.capacity);
  if (chunkSize !== undefined && !("read" in consumer)) {
    throw new TypeError(mustBe(call, "chunkSize", "left out for a ring of messages", chunkSize));
  }
  const lifetime = new Lifetime(consumer, options.signal);
  return {
    async next() {
      for (;;) {
        const isOpen = await consumer.waitForAsync(chunkSize ?? 1, Infinity, lifetime.signal);
        lifetime.signal.throwIfAborted();
        const frames = Math.min(consumer.available(), chunkSize ?? Infinity);
        // A flush may have emptied the ring since the wait, or may do so before the read.
        const chunk = frames > 0 && (!isOpen || frames >= (chunkSize ?? 1)) ? take(consumer, frames) : undefined;
        if (chunk !== undefined || !isOpen) return chunk as Chunk | undefined;
      }
    },
    end: (reason) => lifetime.end(reason),
  };
}

function take(consumer: StreamConsumer<never>, frames: number): unknown {
  if (!("read" in consumer)) return (consumer as unknown as { pop(): Uint8Array }).pop();
  const { element, channels = 1 } = consumer;
  // Only the audio ring, which is planar, has no choice of element.
  const planes = element
    ? [allocate(element, frames * channels)]
    : Array.from({ length: channels }, () => new Float32Array(frames));
  const given = consumer.read((element ? planes[0] : planes) as never);
  if (given === 0) return undefined;
  const filled = given === frames ? planes : planes.map((plane) => plane.slice(0, (plane.length / frames) * given));
  return element ? filled[0] : filled;
}

export interface WriteEnd<Chunk> {
  /** Settles once all of the chunk is in the ring. */
  write(chunk: Chunk): Promise<void>;
  /** Closes the producer, and rejects a pending `write`. */
  end(reason?: unknown): void;
}

export function writeEnd<Chunk>(
  call: string,
  producer: StreamProducer<Chunk>,
  options: StreamOptions,
): WriteEnd<Chunk> {
  checkSide(call, "producer", producer, ["write", "push"], options);
  const lifetime = new Lifetime(producer, options.signal);

  /** Throws unless the stream is open, and waits until there is room for `count`. */
  async function roomFor(count: number): Promise<void> {
    await producer.waitForAsync(count, Infinity, lifetime.signal);
    lifetime.signal.throwIfAborted();
    if (producer.peerClosed()) throw new Error(`${call}: the ring's consumer has closed.`);
  }

  async function writeFrames(side: { write(source: Chunk, offset: number): number }, chunk: Chunk): Promise<void> {
    await roomFor(0);
    // The ring checks the chunk before it is measured here.
    let done = side.write(chunk, 0);
    const frames = Array.isArray(chunk)
      ? (chunk[0]?.length ?? 0)
      : (chunk as Uint8Array).length / (producer.channels as number);
    for (; done < frames; done += side.write(chunk, done)) await roomFor(1);
  }

  async function writeMessage(
    side: { maxMessage: number; push(message: Chunk): boolean },
    chunk: Chunk,
  ): Promise<void> {
    await roomFor(0);
    while (!side.push(chunk)) {
      const length = checkWhole(call, "a message's length", (chunk as Uint8Array).length, 0, side.maxMessage);
      await roomFor(length + producer.capacity - side.maxMessage);
    }
  }

  return {
    write: (chunk) => ("write" in producer ? writeFrames(producer, chunk) : writeMessage(producer, chunk)),
    end: (reason) => lifetime.end(reason),
  };
}
