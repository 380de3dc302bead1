import type { Chunk, Shape } from "../../spec/chunks.js";
import type { Format, Timestamp } from "../../spec/contract.js";
import { QueueModel } from "../old-model.js";
import { showValue } from "../../spec/phrases.js";
import type { QueuePicture } from "../../spec/results.js";
import { chunkOf, idsFrom, sampleOf } from "./frames.js";
import { BlockModel, type QueuedBlock } from "./models/blocks.js";
import { Move } from "./move.js";
import { movesOneFrame, offered, PLAIN_PUTS, PLAIN_TAKES } from "./movers.js";
import { Session } from "./session.js";

/** A ring of elements or frames, beside its models. */
export class QueueSession extends Session {
  readonly queue = new QueueModel<number>(this.open.capacity, this.ring);
  readonly #blocks = new BlockModel();
  /** The format that the consumer last chose. */
  format: Format = {
    channels: this.open.shape.channels,
    sampleRate: this.size.sampleRate ?? this.ring.sampleRates?.[0] ?? 1,
  };
  /** The block that the producer has prepared and not yet published. */
  prepared: number | undefined;
  /** False once frames have gone in behind the models' back. */
  isModelled = true;

  override get shape(): Shape {
    return { ...this.open.shape, channels: this.format.channels };
  }

  /** The frames that are to be written next. */
  nextFrames(count: number): Chunk {
    return chunkOf(this.shape, idsFrom(this.queue.written, count));
  }

  /** Tells the models that the next frames have gone in, as one block. */
  wrote(count: number, time?: Timestamp): void {
    this.prepared = undefined;
    this.#blocks.add(this.queue.written, count, time);
    this.queue.write(idsFrom(this.queue.written, count));
  }

  blocks(): QueuedBlock[] {
    return this.#blocks.from(this.queue.written - this.queue.size(), this.format.sampleRate);
  }

  /** Writes up to `most` frames with a call that every queue has. It asks for no more than fits. */
  put(most: number, via = offered(this.ring, PLAIN_PUTS)[0]): void {
    const count = Math.min(most, this.queue.room());
    const step = movesOneFrame(via) ? 1 : count;
    for (let done = 0; done < count; done += step) {
      new Move(this, via).put(this.nextFrames(step)).expectCount(undefined, step);
      this.wrote(step);
    }
  }

  /** Reads up to `most` frames with a call that every queue has. It asks for no more than there is. */
  take(most: number, via = offered(this.ring, PLAIN_TAKES)[0]): void {
    const count = Math.min(most, this.queue.size());
    const step = movesOneFrame(via) ? 1 : count;
    for (let done = 0; done < count; done += step) {
      new Move(this, via).take(step).expectFrames(undefined, this.queue.contents(0, step));
      this.queue.skip(step);
    }
  }

  /** Asks the consumer, and then the producer, what is available. */
  expectCounts(): void {
    const { offers, waive } = this.ring;
    if ("available.exact" in waive) return;
    if (offers.consumer.includes("available")) {
      this.expectCall(undefined, "consumer.available()", () => this.consumer.available(), this.queue.size());
    }
    if (offers.producer.includes("available")) {
      this.expectCall(undefined, "producer.available()", () => this.producer.available(), this.queue.room());
    }
  }

  override picture(): QueuePicture | undefined {
    if (!this.isModelled) return undefined;
    const { shape, queue } = this;
    const frameOf = (id: number): unknown[] =>
      idsFrom(0, shape.channels).map((channel) => sampleOf(shape, id, channel));
    const oldest = queue.contents(0, 8).map((id) => showValue(shape.channels === 1 ? frameOf(id)[0] : frameOf(id)));
    return { capacity: queue.capacity, size: queue.size(), oldest };
  }

  totals(): { put: number; take: number } {
    return { put: this.queue.written, take: this.queue.written - this.queue.size() };
  }

  drain(): void {
    if (!this.isModelled) return;
    this.expectCounts();
    this.take(Infinity);
  }
}
