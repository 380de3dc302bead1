import { allocateChunk, allocateLane, type Chunk, framesIn, type Lane, lanesOf } from "../../../spec/chunks.js";
import type { Consumer, Producer } from "../../../spec/contract.js";
import { hasFrames, type Subject } from "../../../spec/subject.js";
import { type CallName, type Outcome, type RingCall, WAIT_MS } from "./calls.js";
import { type Frames, messageBytes, messageTag, tagOfMessage } from "./frames.js";

/** The length of the messages that `fill` puts in. */
const FILLER_BYTES = 3;
const NOTHING: Outcome = { count: 0, tags: [] };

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

/** Copies in bulk, as a user would, so that a slice costs one access and not one an element. */
function copyLanes(targets: Lane[], sources: Lane[]): void {
  targets.forEach((target, lane) => {
    if (Array.isArray(target)) Object.assign(target, sources[lane]);
    else (target as Float32Array).set(sources[lane] as Float32Array);
  });
}

/** Makes the calls of a scenario on one side of a ring, and says what they gave. */
abstract class Side<Calls> {
  constructor(
    protected readonly calls: Required<Calls>,
    protected readonly setting: Setting,
  ) {}

  perform({ name, kind, size }: RingCall): Outcome | Promise<Outcome> {
    const calls = this.calls as unknown as Record<CallName, (...args: number[]) => unknown>;
    if (kind === "put" || kind === "take" || kind === "look") return this.move(name, size);
    if (name === "waitForAsync") return Promise.resolve(calls[name](size, WAIT_MS)).then(counting);
    if (name === "waitFor") return counting(calls[name](size, WAIT_MS));
    if (name === "skip") return counting(calls[name](size));
    if (name === "isEmpty" || name === "isFull") return counting(!calls[name]());
    const result = calls[name]();
    return name === "available" || name === "peerClosed" ? counting(result) : NOTHING;
  }

  protected abstract move(name: CallName, size: number): Outcome;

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

export class ProducerSide extends Side<Producer> {
  /** Frames are numbered as they are accepted, so that different calls leave the same data in the ring. */
  #accepted = 0;

  constructor(
    producer: Producer,
    setting: Setting,
    private readonly index: number,
  ) {
    super(producer as Required<Producer>, setting);
  }

  protected move(name: CallName, size: number): Outcome {
    const { ring, frames } = this.setting;
    const isMessages = ring.layout === "messages";
    if (name === "fill") {
      return this.moveAll(
        size,
        isMessages ? ["push", "writeMessage"] : ["write", "writeSlices", "push"],
        ring.whenFull === "reject",
      );
    }
    const numbers = frames.tags(this.index, this.#accepted, isMessages ? 1 : size);
    const tags = isMessages ? [messageTag(numbers[0], size)] : numbers;
    const count = Number(isMessages ? this.#putMessage(name, tags[0]) : this.#putFrames(name, tags));
    this.#accepted += count > 0 ? count : 0;
    return { count, tags };
  }

  #putMessage(name: CallName, tag: number): boolean {
    const message = Uint8Array.from(messageBytes(tag));
    return name === "push"
      ? this.calls.push(message)
      : this.calls.writeMessage(message.length, (body) => body.set(message));
  }

  #putFrames(name: CallName, tags: readonly number[]): number | boolean {
    const { ring, frames } = this.setting;
    const { shape } = frames;
    if (name === "write") return this.calls.write(frames.chunk(tags));
    if (name === "offer") return this.calls.offer(frames.chunk(tags)) && tags.length;
    if (name === "writeSlices") {
      return this.calls.writeSlices((slice, done) => {
        const part = tags.slice(done, done + framesIn(shape, slice));
        copyLanes(lanesOf(shape, slice), lanesOf(shape, frames.chunk(part)));
        return part.length;
      }, tags.length);
    }
    const samples = frames.samples(tags);
    const isBare = !hasFrames(ring) || (shape.channels === 1 && ring.offers.bareFrames);
    return this.calls.push(isBare ? samples[0] : Object.assign(allocateLane(shape.element, samples.length), samples));
  }
}

export class ConsumerSide extends Side<Consumer> {
  constructor(consumer: Consumer, setting: Setting) {
    super(consumer as Required<Consumer>, setting);
  }

  protected move(name: CallName, size: number): Outcome {
    const { ring, frames } = this.setting;
    const isMessages = ring.layout === "messages";
    if (name === "drain") {
      return this.moveAll(
        size,
        isMessages ? ["pop", "readMessage"] : ["read", "readSlices", "pop"],
        ring.whenShort === "reject",
      );
    }
    if (isMessages) {
      const given = this.#getMessage(name, size);
      return given ? { count: 1, tags: [tagOfMessage(given)], given } : NOTHING;
    }
    const { count, given } = this.#getFrames(name, size);
    return { count, given, tags: frames.tagsOf(given) };
  }

  #getOne(name: CallName, index: number): unknown {
    return name === "at" ? this.calls.at(index) : this.calls[name as "pop" | "peek"]();
  }

  #getMessage(name: CallName, index: number): number[] | undefined {
    let bytes: number[] | undefined;
    const keep = (body: Uint8Array): void => {
      const copy = new Uint8Array(body.length);
      copy.set(body);
      bytes = Array.from(copy);
    };
    if (name === "readMessage") return this.calls.readMessage(keep) ? bytes : undefined;
    if (name === "popInto") {
      const target = new Uint8Array(this.setting.capacity);
      const length = this.calls.popInto(target);
      return length < 0 ? undefined : Array.from(target.subarray(0, length));
    }
    const message = this.#getOne(name, index);
    if (message !== undefined) keep(message as Uint8Array);
    return bytes;
  }

  #getFrames(name: CallName, size: number): { count: number; given: unknown[] } {
    const { frames } = this.setting;
    const { shape } = frames;
    if (name === "read") {
      const target = allocateChunk(shape, size);
      const count = this.calls.read(target);
      return { count, given: frames.samplesIn(target, Math.min(count, size)) };
    }
    if (name === "readSlices") {
      let given: unknown[] = [];
      const drain = (slice: Chunk): number => {
        const length = framesIn(shape, slice);
        const copy = allocateChunk(shape, length);
        copyLanes(lanesOf(shape, copy), lanesOf(shape, slice));
        given = given.concat(frames.samplesIn(copy, length));
        return length;
      };
      const count = this.calls.readSlices(drain, size);
      return { count, given };
    }
    const frame = this.#getOne(name, size);
    if (frame === undefined) return { count: 0, given: [] };
    return { count: 1, given: typeof frame === "object" && frame !== null ? Array.from(frame as Lane) : [frame] };
  }
}
