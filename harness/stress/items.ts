import { lowBits, type NoiseStream, noiseStream } from "../../core/data/stream.js";
import type { Driver, Moved } from "../../core/driver.js";
import type { StressPlan } from "../../core/replay/stress.js";
import { showFrame } from "../../core/trace.js";
import type { Call } from "../../spec/calls.js";
import { allocateChunk, frameAt, partOf, planesOf } from "../../spec/chunks.js";
import type { Chunk, Plane } from "../../spec/layouts.js";
import { counted } from "../../spec/phrases.js";
import { type Random, scramble } from "../../spec/random.js";
import type { Subject } from "../../spec/subject.js";

/** The largest offset that is passed to a ring with `ranges`. */
const MAX_OFFSET = 3;

/**
 * The frames that flow through one side of a ring. An item is fixed by its producer and its position in that producer's
 * stream. What the last `receive` gave is at hand, numbered from 0.
 */
export class StressItems {
  /** Whether two items are so seldom alike that one can be recognised out of its place. */
  isDistinct: boolean;
  /** One for each producer. */
  readonly streams: NoiseStream[];
  protected readonly target: Chunk;
  protected readonly planes: Plane[];
  /** Views of the target by length, since making one costs more than a ring's call. */
  readonly #views: Chunk[] = [];
  /** The frame of the target at which the items at hand start. */
  #first = 0;

  constructor(
    private readonly ring: Subject,
    protected readonly plan: StressPlan,
    protected readonly driver: Driver,
    private readonly random: Random,
  ) {
    const { shape } = driver;
    const longest = plan.chunk + MAX_OFFSET;
    this.streams = Array.from({ length: plan.producers }, (_, by) => noiseStream(shape, longest, by, plan.producers));
    this.target = allocateChunk(shape, longest);
    this.planes = planesOf(shape, this.target);
    this.isDistinct = ((this.planes[0] as Int8Array).BYTES_PER_ELEMENT ?? 4) * shape.channels >= 4;
  }

  /** Offers `count` items, and gives how many the ring says that it took. */
  send(call: Call, producer: number, position: number, count: number): Moved {
    const stream = this.streams[producer];
    if (call.carrier !== "array") return this.driver.move(call, stream.table, count, stream.frameOf(position));
    const offset = this.#drawOffset();
    if (offset === 0) return this.driver.move(call, stream.reusedChunk(position, count), count);
    return this.driver.move(call, stream.reusedChunk(position - offset, count + MAX_OFFSET), count, offset);
  }

  /** Asks for `count` items, or looks at the one with that index, and gives how many the ring says that it gave. */
  receive(call: Call, count: number): Moved {
    const { driver, target } = this;
    const isArray = call.carrier === "array";
    this.#first = isArray && call.parameters[1] === "offset" ? this.#drawOffset() : 0;
    if (this.#first > 0) return driver.move(call, target, count, this.#first);
    // Plain arrays have no views, so the driver sees to those.
    if (!isArray || driver.shape.element === "any") return driver.move(call, target, count);
    return driver.move(call, (this.#views[count] ??= partOf(driver.shape, target, 0, count)), count);
  }

  /** Whose item this claims to be. */
  producerOf(item: number): number {
    const sample = this.planes[0][(this.#first + item) * this.streams[0].stride];
    return (lowBits(this.ring.element, sample) & 255) % this.streams.length;
  }

  /** How many items in a row, up to `limit`, are this producer's from `position` on. */
  matching(item: number, limit: number, producer: number, position: number): number {
    return this.streams[producer].matching(this.planes, this.#first + item, position, limit);
  }

  /** A number that depends only on what an item holds. */
  fingerprint(producer: number, position: number): number {
    return scramble(lowBits(this.ring.element, this.streams[producer].sampleAt(position, 0)));
  }

  /** How much of the ring's capacity these items take, headers aside. */
  bulk(_position: number, count: number): number {
    return count;
  }

  /** An item at hand, and the one that it should have been, as text. */
  contrast(item: number, producer: number, position: number): [received: string, sent: string] {
    const stream = this.streams[producer];
    const show = (chunk: Chunk, frame: number): string => showFrame(frameAt(stream.shape, chunk, frame));
    return [show(this.target, this.#first + item), show(stream.table, stream.frameOf(position))];
  }

  #drawOffset(): number {
    return this.ring.ranges && !this.plan.steady ? this.random.below(MAX_OFFSET + 1) : 0;
  }
}

/** Messages, one a call. Each is a piece of its producer's stream. */
export class StressMessages extends StressItems {
  override isDistinct = false;

  override send(call: Call, producer: number, position: number): Moved {
    return this.driver.move(call, this.streams[producer].table, this.bulk(position), this.#startOf(position));
  }

  override matching(_item: number, _limit: number, producer: number, position: number): number {
    const length = this.bulk(position);
    return Number(
      length === this.driver.length && super.matching(0, length, producer, this.#startOf(position)) === length,
    );
  }

  override fingerprint(producer: number, position: number): number {
    const length = this.bulk(position);
    return length && scramble(length + super.fingerprint(producer, this.#startOf(position)));
  }

  /** Mostly any length; often the shortest or the longest. An empty message could not say whose it is. */
  override bulk(position: number): number {
    const { steady, limit, chunk, producers, seed } = this.plan;
    const draw = scramble(position ^ seed) >>> 0;
    if (steady || limit || draw % 16 === 0) return chunk;
    if (draw % 16 === 1) return producers > 1 ? 1 : 0;
    return 1 + ((draw >>> 4) % chunk);
  }

  override contrast(_item: number, producer: number, position: number): [string, string] {
    const [length, start] = [this.bulk(position), this.#startOf(position)];
    const bytes = counted(length, "byte");
    if (this.driver.length < 0) return ["something that is no Uint8Array", bytes];
    const index = super.matching(0, length, producer, start);
    if (this.driver.length !== length || index === length) return [counted(this.driver.length, "byte"), bytes];
    const [received, sent] = super.contrast(index, producer, start + index);
    return [`${bytes} with ${received} at index ${index}`, `with ${sent} there`];
  }

  #startOf(position: number): number {
    return (scramble(position) >>> 0) % this.streams[0].period;
  }
}
