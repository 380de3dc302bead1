import { Samples } from "../../../core/data/values.js";
import type { Shape } from "../../../spec/chunks.js";
import { layoutOf } from "../../../spec/layouts.js";
import type { ScriptedCall } from "./calls.js";

/** The tag of a frame or a message that is part one thing and part another. */
const TORN = -1;
/** A message's tag holds its length and its first byte. */
const BYTE = 256;
/** How much each byte of a message is above the one before. */
const BYTE_STEP = 10;

/** Names each frame or message by a tag, from which all of its samples follow. The tag of a frame is its first sample. */
export class FrameTags {
  readonly #samples: Samples;
  readonly #hasLengths: boolean;
  /** How many frames apart the producers begin: few where that keeps a report short, or where samples are bytes. */
  readonly #distance: number;

  constructor(
    readonly shape: Shape,
    capacity: number,
  ) {
    this.#samples = new Samples(shape.element, 1);
    this.#hasLengths = layoutOf(shape).hasLengths;
    this.#distance = shape.element.endsWith("int8") ? 37 : capacity <= 8 ? 100 : 10_000;
  }

  /** What a put is given, after the ring has accepted `first` frames of that producer. */
  offered(producer: number, first: number, { op, size }: Pick<ScriptedCall, "op" | "size">): number[] {
    const tags: number[] = [];
    for (let index = 0, from = producer * this.#distance + first; index < size; index++) {
      const sample = Number(this.#samples.sample((from + index) * this.shape.channels, 0));
      tags.push(this.#hasLengths ? (op.length ?? 0) && (op.length as number) * BYTE + sample : sample);
    }
    return tags;
  }

  sample(tag: number, channel: number): unknown {
    return this.#samples.sample(tag - 1 + channel, 0);
  }

  /** The samples of a frame, or the bytes of a message. */
  contents(tag: number): unknown[] {
    return this.#hasLengths
      ? Array.from({ length: Math.floor(tag / BYTE) }, (_, index) => this.sample(tag % BYTE, BYTE_STEP * index))
      : Array.from({ length: this.shape.channels }, (_, channel) => this.sample(tag, channel));
  }

  /** The tags of the frames that these samples make up. */
  ofSamples(samples: readonly unknown[]): number[] {
    const { channels } = this.shape;
    const tags: number[] = [];
    for (let first = 0; first < samples.length; first += channels) {
      let tag = Number(samples[first]) > 0 ? Number(samples[first]) : TORN;
      for (let channel = 1; channel < channels && tag !== TORN; channel++)
        if (samples[first + channel] !== this.sample(tag, channel)) tag = TORN;
      tags.push(tag);
    }
    return tags;
  }

  ofMessage(bytes: readonly number[]): number {
    const tag = bytes.length && bytes.length * BYTE + bytes[0];
    return this.contents(tag).every((byte, index) => byte === bytes[index]) ? tag : TORN;
  }
}
