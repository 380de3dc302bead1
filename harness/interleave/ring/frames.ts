import { allocateChunk, type Chunk, getSample, type Shape, setSample } from "../../../spec/chunks.js";
import { isBigElement } from "../../../spec/elements.js";
import { scramble } from "../../../spec/random.js";

/** The tag of a frame or a message that is part one thing and part another. */
const TORN = -1;

/** The largest sample that each narrow element type is given. */
const LARGEST: Partial<Record<Shape["element"], number>> = { int8: 127, uint8: 127, int16: 32_767, uint16: 32_767 };

/**
 * The data that flows in a scenario. Each frame is named by a tag, from which all of its samples follow. The first
 * producer's frames are 1, 2, 3 and so on, so that a report is easy to read.
 */
export class Frames {
  readonly #largest: number;
  /** How many tags each producer has. */
  readonly #period: number;

  constructor(
    readonly shape: Shape,
    capacity: number,
  ) {
    this.#largest = LARGEST[shape.element] ?? 1_000_000;
    this.#period = Math.min(Math.floor(this.#largest / 2), capacity <= 8 ? 100 : 10_000);
  }

  /** Once the tags run out they come in no order, so that a run of them still tells where it is from. */
  tags(producer: number, first: number, count: number): number[] {
    const period = this.#period;
    const tags: number[] = [];
    for (let index = first; index < first + count; index++) {
      tags.push(1 + (producer % 2) * period + (index < period ? index : (scramble(index) >>> 0) % period));
    }
    return tags;
  }

  /** The samples of these frames, channel by channel within each. */
  samples(tags: readonly number[]): unknown[] {
    const samples: unknown[] = [];
    for (const tag of tags)
      for (let channel = 0; channel < this.shape.channels; channel++) samples.push(this.#sample(tag, channel));
    return samples;
  }

  chunk(tags: readonly number[], chunk = allocateChunk(this.shape, tags.length)): Chunk {
    tags.forEach((tag, frame) => {
      for (let channel = 0; channel < this.shape.channels; channel++) {
        setSample(this.shape, chunk, frame, channel, this.#sample(tag, channel));
      }
    });
    return chunk;
  }

  samplesIn(chunk: Chunk, frames: number): unknown[] {
    const samples: unknown[] = [];
    for (let frame = 0; frame < frames; frame++) {
      for (let channel = 0; channel < this.shape.channels; channel++)
        samples.push(getSample(this.shape, chunk, frame, channel));
    }
    return samples;
  }

  tagsOf(samples: readonly unknown[]): number[] {
    const { channels } = this.shape;
    const tags: number[] = [];
    for (let first = 0; first < samples.length; first += channels) {
      let tag = Number.isInteger(Number(samples[first])) ? Number(samples[first]) : TORN;
      for (let channel = 1; channel < channels; channel++)
        if (samples[first + channel] !== this.#sample(tag, channel)) tag = TORN;
      tags.push(tag);
    }
    return tags;
  }

  #sample(tag: number, channel: number): number | bigint {
    const sample = (tag + channel * 10 * this.#period) % (this.#largest + 1);
    return isBigElement(this.shape.element) ? BigInt(sample) : sample;
  }
}

/** A message's tag holds its length and its first byte, from which the others follow. */
export function messageTag(firstByte: number, length: number): number {
  return length === 0 ? 0 : length * 256 + firstByte;
}

export function messageBytes(tag: number): number[] {
  return Array.from({ length: Math.floor(tag / 256) }, (_, index) => (tag + 10 * index + (index >> 7)) % 256);
}

export function tagOfMessage(bytes: readonly number[]): number {
  const tag = messageTag(bytes[0], bytes.length);
  return messageBytes(tag).every((byte, index) => byte === bytes[index]) ? tag : TORN;
}
