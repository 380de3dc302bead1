import { mustBe } from "./arguments.js";
import { BulkConsumer } from "./consumer.js";
import { arrayType, type ElementArrays, type ElementValue, type NumericElement } from "./elements.js";
import type { Lane } from "./lane.js";
import { Producer } from "./producer.js";

/** One sample for each channel. With one channel, a bare sample. */
export type Frame<E extends NumericElement = "float32"> = ElementArrays[E] | ElementValue<E>;

function checkFrame<E extends NumericElement>(
  call: string,
  lane: Lane<E>,
  frame: ElementArrays[E],
  channels: number,
): void {
  const length = lane.lengthOf(call, frame);
  if (length !== channels) throw new RangeError(mustBe(call, "the frame's length", `${channels}`, length));
}

/** An array that is used to its end must end with a whole frame. */
function wholeFrames(call: string, length: number, channels: number, count: number | undefined): number {
  if (count !== undefined || length % channels === 0) return Math.floor(length / channels);
  throw new RangeError(mustBe(call, "the array's length", `whole frames of ${channels} channels`, length));
}

/** The writing side of a ring of frames. */
export class FrameProducer<E extends NumericElement = "float32"> extends Producer<E> {
  /** Queues one frame. False if the ring is full. */
  override push(frame: Frame<E>): boolean {
    if (this.channels === 1 && typeof frame !== "object") return super.push(frame);
    checkFrame("push", this.lane, frame as ElementArrays[E], this.channels);
    return this.write(frame as ElementArrays[E]) === 1;
  }

  protected override framesIn(call: string, array: ElementArrays[E], count: number | undefined): number {
    return wholeFrames(call, this.lane.lengthOf(call, array), this.channels, count);
  }
}

/** The reading side of a ring of frames. Given no target, its calls share one array, which the next of them refills. */
export class FrameConsumer<E extends NumericElement = "float32"> extends BulkConsumer<E> {
  readonly #reused = new (arrayType(this.lane.element))(this.channels) as ElementArrays[E];

  /** Takes the oldest frame. Undefined if the ring is empty. */
  pop(): Frame<E> | undefined;
  pop(target: ElementArrays[E]): ElementArrays[E] | undefined;
  pop(target?: ElementArrays[E]): Frame<E> | undefined {
    const frame = this.#frameAt("pop", 0, target);
    if (frame !== undefined) this.cursor.advance(1);
    return frame;
  }

  /** The oldest frame, which stays queued. */
  peek(): Frame<E> | undefined;
  peek(target: ElementArrays[E]): ElementArrays[E] | undefined;
  peek(target?: ElementArrays[E]): Frame<E> | undefined {
    return this.#frameAt("peek", 0, target);
  }

  /** A queued frame: `at(0)` is the oldest. Undefined outside the contents. */
  at(index: number): Frame<E> | undefined;
  at(index: number, target: ElementArrays[E]): ElementArrays[E] | undefined;
  at(index: number, target?: ElementArrays[E]): Frame<E> | undefined {
    return this.#frameAt("at", index, target);
  }

  protected override framesIn(call: string, array: ElementArrays[E], count: number | undefined): number {
    return wholeFrames(call, this.lane.lengthOf(call, array), this.channels, count);
  }

  #frameAt(call: string, index: number, target: ElementArrays[E] | undefined): Frame<E> | undefined {
    const { lane, channels } = this;
    if (target !== undefined) checkFrame(call, lane, target, channels);
    const start = this.find(index);
    if (start < 0) return undefined;
    if (target === undefined && channels === 1) return lane.get(start);
    const frame = target ?? this.#reused;
    lane.copyOut(start, frame, 0, channels);
    return frame;
  }
}
