import { allocateLane, type Chunk, type Lane, type Shape } from "../../../spec/chunks.js";
import type { Consumer, Producer } from "../../../spec/contract.js";
import { ARRAY_TYPES, isBigElement, type NumericArray } from "../../../spec/elements.js";
import { showValue } from "../../../spec/phrases.js";
import { type Random, scramble } from "../../../spec/random.js";
import { hasFrames, type Subject } from "../../../spec/subject.js";
import type { StressPlan } from "../plan.js";
import type { Items, Receiving, Sending } from "./items.js";
import { PERIOD, producerOf, SCRATCH, sameBytes, type Noise, noiseFor } from "./noise.js";
import { MAX_OFFSET, Window } from "./window.js";

/** How far apart on the noise the channels of a planar ring are. */
const LANE_DISTANCE = 773;

/** The items of the stream, interleaved and planar layouts. A ring of `any` carries whole numbers. */
export class Frames implements Items {
  readonly isDistinct: boolean;
  readonly #ring: Subject;
  readonly #random: Random;
  readonly #noises: Noise[];
  /** One for each producer, in the scratch space of its noise. */
  readonly #sources: Window[];
  readonly #target: Window;
  readonly #targetBytes: DataView;
  readonly #sampleBytes: number;
  readonly #varies: boolean;
  /** What `push` takes, unless that is a bare sample. */
  readonly #frame: Lane | undefined;
  /** The frame of the target at which the items at hand start. */
  #first = 0;

  constructor(ring: Subject, plan: StressPlan, random: Random) {
    const element = ring.element === "any" ? "int32" : ring.element;
    const shape: Shape = { element, layout: ring.layout, channels: plan.channels };
    const frames = plan.chunk + MAX_OFFSET;
    const isBare = !hasFrames(ring) || (plan.channels === 1 && ring.offers.bareFrames);
    this.#ring = ring;
    this.#random = random;
    this.#noises = noiseFor(element, plan.producers);
    this.#sources = this.#noises.map(({ samples }) => new Window(shape, samples, SCRATCH, frames));
    this.#target = new Window(shape, new ARRAY_TYPES[element](frames * plan.channels), 0, frames);
    this.#targetBytes = new DataView(this.#target.samples.buffer);
    this.#sampleBytes = ARRAY_TYPES[element].BYTES_PER_ELEMENT;
    this.#varies = ring.ranges && !plan.steady;
    this.#frame = isBare ? undefined : allocateLane(ring.element, plan.channels);
    this.isDistinct = this.#sampleBytes * plan.channels >= 4;
  }

  send(side: Producer, call: Sending, producer: number, position: number, count: number): unknown {
    if (call === "push") return side.push?.(this.#frameAt(producer, position)) ? 1 : 0;
    const source = this.#sources[producer];
    const offset = call === "write" ? this.#drawOffset() : 0;
    for (let lane = 0; lane < source.lanes; lane++) {
      const start = this.#inNoise(lane, position);
      source.samples.copyWithin(source.indexOf(lane, offset), start, start + count * source.width);
    }
    if (call === "writeSlices") return this.#slice(side, call, source, count);
    const chunk = this.#chunkOf(source, offset > 0 ? source.frames : count);
    return offset > 0 ? side.write?.(chunk, offset, count) : side.write?.(chunk);
  }

  receive(side: Consumer, call: Receiving, count: number): unknown {
    this.#first = call === "read" ? this.#drawOffset() : 0;
    if (call === "read") return this.#read(side, count);
    if (call === "readSlices") return this.#slice(side, call, this.#target, count);
    if (call === "pop") return this.#keep(side.pop?.());
    return this.#keep(call === "at" ? side.at?.(count) : side.peek?.());
  }

  producerOf(item: number): number {
    const start = this.#target.indexOf(0, this.#first + item) * this.#sampleBytes;
    return producerOf(this.#targetBytes.getUint8(start), this.#noises.length);
  }

  matching(item: number, limit: number, producer: number, position: number): number {
    const size = this.#sampleBytes;
    const frameBytes = size * this.#target.width;
    let frames = limit;
    for (let lane = 0; lane < this.#target.lanes && frames > 0; lane++) {
      const received = this.#target.indexOf(lane, this.#first + item) * size;
      const sent = this.#inNoise(lane, position) * size;
      const same = sameBytes(this.#targetBytes, received, this.#noises[producer].bytes, sent, frames * frameBytes);
      frames = Math.floor(same / frameBytes);
    }
    return frames;
  }

  fingerprint(producer: number, position: number): number {
    const { bytes } = this.#noises[producer];
    const start = this.#inNoise(0, position) * this.#sampleBytes;
    return scramble(this.#sampleBytes >= 4 ? bytes.getInt32(start) : bytes.getUint8(start));
  }

  bulk(_producer: number, _position: number, count: number): number {
    return count;
  }

  contrast(item: number, producer: number, position: number): { received: string; sent: string } {
    return {
      received: this.#show(this.#target.samples, (lane) => this.#target.indexOf(lane, this.#first + item)),
      sent: this.#show(this.#noises[producer].samples, (lane) => this.#inNoise(lane, position)),
    };
  }

  #show(samples: NumericArray, startOf: (lane: number) => number): string {
    const { lanes, width } = this.#target;
    const frame = Array.from({ length: lanes * width }, (_, channel) =>
      lanes > 1 ? samples[startOf(channel)] : samples[startOf(0) + channel],
    );
    return showValue(frame.length > 1 ? frame : frame[0]);
  }

  #inNoise(lane: number, position: number): number {
    return ((position % PERIOD) * this.#target.width + lane * LANE_DISTANCE) % PERIOD;
  }

  #drawOffset(): number {
    return this.#varies ? this.#random.below(MAX_OFFSET + 1) : 0;
  }

  #chunkOf(window: Window, frames: number): Chunk {
    return this.#ring.element === "any" ? window.plain(frames) : window.chunk(frames);
  }

  #frameAt(producer: number, position: number): unknown {
    const { samples } = this.#noises[producer];
    const start = this.#inNoise(0, position);
    const frame = this.#frame;
    if (!frame) return samples[start];
    for (let channel = 0; channel < frame.length; channel++) {
      frame[channel] = samples[this.#target.lanes > 1 ? this.#inNoise(channel, position) : start + channel];
    }
    return frame;
  }

  #read(side: Consumer, count: number): unknown {
    const frames = this.#first > 0 ? this.#target.frames : count;
    const chunk = this.#chunkOf(this.#target, frames);
    const given = this.#first > 0 ? side.read?.(chunk, this.#first, count) : side.read?.(chunk);
    if (this.#ring.element === "any") this.#target.copy("in", chunk, 0, frames);
    return given;
  }

  /** Half of the calls leave `max` out, so that the callback handles less than it is given. */
  #slice(side: Producer & Consumer, call: "writeSlices" | "readSlices", window: Window, count: number): unknown {
    const direction = call === "writeSlices" ? "out" : "in";
    const handle = (slice: Chunk, done: number): number => window.copy(direction, slice, done, count - done);
    const { whenFull, whenShort } = this.#ring;
    const needsMax = call === "writeSlices" ? whenFull !== "partial" : whenShort !== "partial";
    return needsMax || this.#random.below(2) === 0 ? side[call]?.(handle, count) : side[call]?.(handle);
  }

  /** Puts what `pop`, `peek` or `at` gave at hand. What is no sample of this type becomes 0, which nobody writes. */
  #keep(given: unknown): number {
    if (given === undefined) return 0;
    const { lanes, width } = this.#target;
    const samples: Lane = this.#target.samples;
    const zero = isBigElement(this.#ring.element) ? 0n : 0;
    const isFrame = typeof given === "object" && given !== null;
    for (let channel = 0; channel < lanes * width; channel++) {
      const sample = isFrame ? (given as Lane)[channel] : given;
      samples[lanes > 1 ? this.#target.indexOf(channel, 0) : channel] = typeof sample === typeof zero ? sample : zero;
    }
    return 1;
  }
}
