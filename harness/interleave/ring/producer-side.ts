import { allocateLane, type Chunk, framesIn, type Lane } from "../../../spec/chunks.js";
import type { Producer } from "../../../spec/contract.js";
import { hasFrames } from "../../../spec/subject.js";
import type { CallName, Outcome } from "./calls.js";
import { messageBytes, messageTag } from "./frames.js";
import { type Setting, Side } from "./side.js";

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
    const { calls } = this;
    const source = (): Chunk => frames.chunk(tags, this.chunkOf(tags.length));
    const time = { sampleTime: this.#accepted, hostTime: 0 };
    if (name === "write") return calls.write(source());
    if (name === "offer") return calls.offer(source()) && tags.length;
    if (name === "writeBlock") return calls.writeBlock(source(), time) && tags.length;
    if (name === "prepareBlock") {
      const block = calls.prepareBlock(tags.length);
      if (block) this.copy(block, source());
      return block !== undefined && calls.publishBlock(time) && tags.length;
    }
    if (name === "writeSlices") {
      return calls.writeSlices((slice, done) => {
        const part = tags.slice(done, done + framesIn(shape, slice));
        this.copy(slice, frames.chunk(part));
        return part.length;
      }, tags.length);
    }
    if (name === "writeRecords") {
      return calls.writeRecords(tags.length, (storage, offset, index) => {
        for (const [field, sample] of frames.samples([tags[index]]).entries())
          (storage as Lane)[offset + field] = sample;
      });
    }
    const samples = frames.samples(tags);
    const isBare = !hasFrames(ring) || (shape.channels === 1 && ring.offers.bareFrames);
    return this.calls.push(isBare ? samples[0] : Object.assign(allocateLane(shape.element, samples.length), samples));
  }
}
