import { allocateChunk, type Chunk, lanesOf } from "../../../spec/chunks.js";
import type { Subject } from "../../../spec/subject.js";
import { type CallName, type Outcome, type RingCall, WAIT_MS } from "./calls.js";
import type { Frames } from "./frames.js";

/** The length of the messages that `fill` puts in. */
const FILLER_BYTES = 3;
export const NOTHING: Outcome = { count: 0, tags: [] };

/** What the calls of a scenario need to know of its ring. */
export interface Setting {
  readonly ring: Subject;
  /** What the ring really holds. */
  readonly capacity: number;
  readonly frames: Frames;
}

function counting(result: unknown): Outcome {
  return { count: Number(result ?? 0), tags: [] };
}

/** Makes the calls of a scenario on one side of a ring, and says what they gave. */
export abstract class Side<Calls> {
  readonly #chunks = new Map<number, Chunk>();

  constructor(
    protected readonly calls: Required<Calls>,
    protected readonly setting: Setting,
  ) {}

  perform({ name, kind, size }: RingCall): Outcome | Promise<Outcome> {
    const calls = this.calls as unknown as Record<CallName, (...args: unknown[]) => unknown>;
    if (kind === "put" || kind === "take" || kind === "look") return this.move(name, size);
    if (name === "waitForAsync") return Promise.resolve(calls[name](size, WAIT_MS)).then(counting);
    if (name === "waitFor") return counting(calls[name](size, WAIT_MS));
    if (kind === "skip") return counting(calls[name](size));
    if (name === "isEmpty" || name === "isFull") return counting(!calls[name]());
    const result = calls[name](...this.#argumentsFor(name));
    return name === "available" || name === "peerClosed" ? counting(result) : NOTHING;
  }

  #argumentsFor(name: CallName): unknown[] {
    const { ring, frames } = this.setting;
    if (name === "walkBlocks") return [(block: Chunk) => frames.tagsOf(frames.samplesIn(block, 1))];
    return name === "changeFormat" ? [{ channels: frames.shape.channels, sampleRate: ring.sampleRates?.at(-1) }] : [];
  }

  protected abstract move(name: CallName, size: number): Outcome;

  /** The same array each time, as a user would pass, since a ring may treat one that it knows differently. */
  protected chunkOf(frames: number): Chunk {
    if (!this.#chunks.has(frames)) this.#chunks.set(frames, allocateChunk(this.setting.frames.shape, frames));
    return this.#chunks.get(frames) as Chunk;
  }

  /** Copies in bulk, so that a slice costs one access and not one an element. */
  protected copy(target: Chunk, source: Chunk): void {
    const { shape } = this.setting.frames;
    const sources = lanesOf(shape, source);
    lanesOf(shape, target).forEach((lane, channel) => {
      if (Array.isArray(lane)) Object.assign(lane, sources[channel]);
      else (lane as Float32Array).set(sources[channel] as Float32Array);
    });
  }

  /** Moves `total` frames, or as many as will go, by the first of `ways` that the ring offers. */
  protected moveAll(total: number, ways: readonly CallName[], isAllOrNothing: boolean): Outcome {
    const { ring, capacity } = this.setting;
    const name = ways.find((way) => typeof Reflect.get(this.calls, way) === "function") as CallName;
    const isMessages = ring.layout === "messages";
    const fillerBytes = Math.min(FILLER_BYTES, ring.maxMessage?.(capacity) ?? 1);
    const parts: Outcome[] = [];
    let count = 0;
    for (let most = name === "push" || name === "pop" ? 1 : capacity; count < total && most > 0; ) {
      const size = Math.min(most, total - count);
      const part = this.move(name, isMessages ? fillerBytes : size);
      if (part.count > 0) parts.push({ ...part, tags: part.tags.slice(0, part.count) });
      else most = isAllOrNothing && !isMessages ? Math.floor(size / 2) : 0;
      count += part.count > 0 ? part.count : 0;
    }
    const joined = <T>(lists: (readonly T[])[]): T[] => ([] as T[]).concat(...lists);
    return { count, tags: joined(parts.map(({ tags }) => tags)), given: joined(parts.map(({ given = [] }) => given)) };
  }
}
