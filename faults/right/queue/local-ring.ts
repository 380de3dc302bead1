import type { Adapter, RingRequest, Traits } from "../../../spec/adapter.js";
import {
  allocateChunk,
  allocatePlane,
  type Chunk,
  framesIn,
  getSample,
  type Plane,
  type Shape,
  setSample,
} from "../../../spec/chunks.js";
import type { SideCalls } from "../../../spec/contract.js";
import { isBigElement } from "../../../spec/elements.js";
import { type Calls, consumerOf, producerOf } from "./sides.js";

export type Policies = Partial<Pick<Traits, "element" | "layout" | "whenFull" | "whenShort" | "ranges">>;
type Side = "producer" | "consumer";

/** A right ring for one thread, of any element, layout and policy: the place of the oldest frame, and a count. */
export class LocalRing {
  readonly shape: Shape;
  readonly storage: Chunk;
  readonly capacity: number;
  readonly closed = new Set<Side>();
  oldest = 0;
  count = 0;

  constructor(
    readonly request: RingRequest,
    readonly policies: Policies,
  ) {
    this.shape = { element: request.element, layout: policies.layout ?? "stream", channels: request.channels };
    this.capacity = request.capacity;
    this.storage = allocateChunk(this.shape, this.capacity);
  }

  size(): number {
    return this.count;
  }

  room(): number {
    return this.capacity - this.count;
  }

  /** The slot of the frame that is `index` behind the oldest. */
  slot(index: number): number {
    return (this.oldest + index) % this.capacity;
  }

  copyFrame(from: Chunk, frame: number, to: Chunk, toFrame: number): void {
    for (let channel = 0; channel < this.shape.channels; channel++) {
      setSample(this.shape, to, toFrame, channel, getSample(this.shape, from, frame, channel));
    }
  }

  fillFrames(chunk: Chunk, from: number, to: number, value: unknown): void {
    for (let frame = from; frame < to; frame++) {
      for (let channel = 0; channel < this.shape.channels; channel++)
        setSample(this.shape, chunk, frame, channel, value);
    }
  }

  accepts(count: number): number {
    if (count <= this.room() || this.policies.whenFull === "overwrite") return count;
    return this.policies.whenFull === "reject" ? 0 : this.room();
  }

  gives(count: number): number {
    return count > this.count && this.policies.whenShort === "reject" ? 0 : Math.min(count, this.count);
  }

  write(source: Chunk, offset = 0, count = framesIn(this.shape, source) - offset): number {
    const taken = this.accepts(count);
    for (let frame = 0; frame < taken; frame++) {
      if (this.count === this.capacity) this.drop(1);
      this.copyFrame(source, offset + frame, this.storage, this.slot(this.count++));
    }
    return taken;
  }

  read(target: Chunk, offset = 0, count = framesIn(this.shape, target) - offset): number {
    const given = this.gives(count);
    for (let frame = 0; frame < given; frame++) this.copyFrame(this.storage, this.slot(frame), target, offset + frame);
    if (this.policies.whenShort === "pad") this.pad(target, offset + given, offset + count);
    return this.drop(given);
  }

  pad(target: Chunk, from: number, to: number): void {
    this.fillFrames(target, from, to, isBigElement(this.shape.element) ? 0n : 0);
  }

  /** Lets go of the oldest frames. */
  drop(count: number): number {
    for (let frame = 0; frame < count && this.shape.element === "any"; frame++) {
      this.fillFrames(this.storage, this.slot(frame), this.slot(frame) + 1, undefined);
    }
    this.oldest = this.slot(count);
    this.count -= count;
    return count;
  }

  push(value: unknown): boolean {
    const frame = allocateChunk(this.shape, 1);
    const samples = this.shape.layout === "stream" ? [value] : (value as Plane);
    for (let channel = 0; channel < this.shape.channels; channel++)
      setSample(this.shape, frame, 0, channel, samples[channel]);
    return this.write(frame) === 1;
  }

  at(index: number): unknown {
    if (index < 0 || index >= this.count) return undefined;
    const frame = allocatePlane(this.shape.element, this.shape.channels);
    for (let channel = 0; channel < frame.length; channel++)
      frame[channel] = getSample(this.shape, this.storage, this.slot(index), channel);
    return this.shape.layout === "stream" ? frame[0] : frame;
  }

  peek(): unknown {
    return this.at(0);
  }

  pop(): unknown {
    const oldest = this.at(0);
    this.skip(1);
    return oldest;
  }

  skip(count: number): number {
    return this.drop(Math.min(count, this.count));
  }

  clear(): void {
    this.drop(this.count);
  }

  flush(): void {
    this.drop(this.count);
  }

  /** Nobody else runs while it waits, so the answer cannot change. */
  waitFor(side: Side, count: number, _timeoutMs: number): boolean {
    return (side === "producer" ? this.room() : this.size()) >= count;
  }

  close(side: Side): void {
    this.closed.add(side);
  }

  peerClosed(side: Side): boolean {
    return this.closed.has(side === "producer" ? "consumer" : "producer");
  }

  /** A ring of this class with the same contents. */
  resized(request: RingRequest): LocalRing {
    const ring = new (this.constructor as typeof LocalRing)(request, this.policies);
    for (; ring.count < this.count; ring.count++)
      this.copyFrame(this.storage, this.slot(ring.count), ring.storage, ring.count);
    return ring;
  }
}

function signalsOf(ring: LocalRing, side: Side, calls: Calls): SideCalls {
  const signals = {
    waitFor: (count: number, timeoutMs: number) => ring.waitFor(side, count, timeoutMs),
    waitForAsync: async (count: number, timeoutMs: number) => ring.waitFor(side, count, timeoutMs),
    close: () => ring.close(side),
    peerClosed: () => ring.peerClosed(side),
  };
  return Object.fromEntries(Object.entries(signals).filter(([call]) => calls.includes(call as Calls[number])));
}

/** An adapter with `write`, `read` and these other calls. */
export function localAdapter(Ring: typeof LocalRing, policies: Policies, ...calls: Calls): Adapter<LocalRing> {
  return {
    ...policies,
    threads: "none",
    createRing: (request) => new Ring(request, policies),
    attachProducer: (ring) => ({ ...producerOf(ring, ["write", ...calls]), ...signalsOf(ring, "producer", calls) }),
    attachConsumer: (ring) => ({ ...consumerOf(ring, ["read", ...calls]), ...signalsOf(ring, "consumer", calls) }),
  };
}
