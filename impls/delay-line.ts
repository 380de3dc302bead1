/*
 * No queue, and never full or empty: one index that goes round a history of the input. A write puts samples in at the
 * index, over the oldest. A read looks a fixed distance behind it, and changes nothing. It all stays in one thread.
 *
 *   history   g h c d e f        capacity 4, so a delay of 3; the block [g, h] has just been written
 *                 ↑ next         read(2) gives [d, e], the inputs of 3 steps before g and h
 *
 * The history is longer than the delay by one block, so that a block does not overwrite what its read has to give.
 */
import {
  type BaseHandle,
  checkElement,
  checkHandle,
  checkOptions,
  checkRange,
  checkWhole,
  createHandle,
  distance,
  type ElementArrays,
  type ElementValue,
  MAX_CAPACITY,
  type NumericElement,
  Storage,
  storageBytes,
  wrap,
} from "./shared.js";

const NAME = "delay-line";
const USUAL_BLOCK = 4096;

export interface DelayOptions<E extends NumericElement> {
  /** The size of the line, from 1 to 2^30. The delay is one less. */
  readonly capacity: number;
  /** By default `float32`. */
  readonly element?: E;
  /** The longest block to set memory aside for, by default 4096. The first write of a longer one allocates. */
  readonly maxBlock?: number;
}

/** A delay line, as plain data. Attach both sides to this very object: a clone is a line of its own. */
export interface DelayHandle<E extends NumericElement = "float32"> extends BaseHandle {
  readonly element: E;
  readonly capacity: number;
  buffer: ArrayBufferLike;
  /** How many samples the history has. */
  length: number;
  /** The slot for the next sample. */
  next: number;
}

const bytesOf = ({ element, length }: { element: NumericElement; length: number }): number =>
  storageBytes(element, length);

abstract class DelaySide<E extends NumericElement> {
  readonly capacity: number;
  /** How many steps the output is behind the input. */
  readonly delay: number;
  protected readonly line: DelayHandle<E>;
  #storage: Storage<E>;

  constructor(line: DelayHandle<E>) {
    this.capacity = line.capacity;
    this.delay = line.capacity - 1;
    this.line = line;
    this.#storage = new Storage(line.element, line, 0, line.length);
  }

  /** The history, which a long block may have moved since the last call. */
  protected get history(): Storage<E> {
    const { element, length } = this.line;
    if (this.#storage.length !== length) this.#storage = new Storage(element, this.line, 0, length);
    return this.#storage;
  }
}

/** The input of a delay line. */
class DelayProducer<E extends NumericElement = "float32"> extends DelaySide<E> {
  /** Takes one sample. Always true. */
  push(value: ElementValue<E>): boolean {
    const { history, line } = this;
    history.checkValue("push", value);
    history.set(line.next, value);
    line.next = wrap(line.next + 1, line.length);
    return true;
  }

  /** Takes all of `source`, or `count` samples from `offset`, and returns how many that is. */
  write(source: ElementArrays[E], offset = 0, count?: number): number {
    const { line } = this;
    const samples = checkRange("write", this.history.lengthOf("write", source), offset, count);
    if (this.delay + samples > line.length) this.#lengthen(this.delay + samples);
    this.history.copyIn(line.next, source, offset, samples);
    line.next = wrap(line.next + samples, line.length);
    return samples;
  }

  /** Faults the line's pages in beforehand, without changing what is in it. */
  touch(): void {
    // No slot is free to scribble on, so each is written with what it holds.
    this.history.array.reverse().reverse();
  }

  /** Moves the history, oldest first, to the start of a longer one. The rest is silence from before it. */
  #lengthen(length: number): void {
    const { history, line } = this;
    const buffer = new ArrayBuffer(storageBytes(line.element, length));
    history.copyOut(line.next, new Storage(line.element, { buffer }, 0, length).array, 0, history.length);
    Object.assign(line, { buffer, length, next: history.length });
  }
}

/** The output of a delay line. Reading takes nothing away, so two reads in a row give the same. */
class DelayConsumer<E extends NumericElement = "float32"> extends DelaySide<E> {
  /** The output for the last sample written: the input of `delay` steps before it. */
  pop(): ElementValue<E> {
    return this.history.get(this.#slotBehind(1));
  }

  /**
   * Fills all of `target`, or `count` samples from `offset`, with the output for that many of the last samples written.
   * Output from further back than `maxBlock` and the longest block so far is forgotten, and comes as zeros.
   */
  read(target: ElementArrays[E], offset = 0, count?: number): number {
    const { history } = this;
    const samples = checkRange("read", history.lengthOf("read", target), offset, count);
    const kept = Math.min(samples, history.length - this.delay);
    const start = offset + samples - kept;
    if (kept < samples) target.fill((history.isBig ? 0n : 0) as never, offset, start);
    history.copyOut(this.#slotBehind(kept), target, start, kept);
    return samples;
  }

  /** Allocates what the first read otherwise would. The producer's `touch` does the line itself. */
  touch(): void {
    this.history.makeViews();
  }

  /** The slot of the output for the sample that was written `steps` ago, the last one being 1. */
  #slotBehind(steps: number): number {
    return distance(this.delay + steps, this.line.next, this.line.length);
  }
}

export type { DelayConsumer, DelayProducer };

/** Allocates a line that is full of zeros. */
export function createRing<E extends NumericElement = "float32">(options: DelayOptions<E>): DelayHandle<E> {
  checkOptions("createRing", options);
  const { element = "float32" as E, maxBlock = USUAL_BLOCK } = options;
  checkElement("createRing", element);
  const capacity = checkWhole("createRing", "capacity", options.capacity, 1, MAX_CAPACITY);
  const length = capacity - 1 + checkWhole("createRing", "maxBlock", maxBlock, 1, MAX_CAPACITY);
  return { element, capacity, length, next: 0, ...createHandle(NAME, bytesOf({ element, length }), { shared: false }) };
}

export function attachProducer<E extends NumericElement>(handle: DelayHandle<E>): DelayProducer<E> {
  checkHandle("attachProducer", NAME, handle, bytesOf);
  return new DelayProducer(handle);
}

export function attachConsumer<E extends NumericElement>(handle: DelayHandle<E>): DelayConsumer<E> {
  checkHandle("attachConsumer", NAME, handle, bytesOf);
  return new DelayConsumer(handle);
}
