import { allocateChunk, type Chunk, framesIn, type Lane, lanesOf } from "../../../spec/chunks.js";
import { showValue } from "../../../spec/phrases.js";
import type { QueuePicture } from "../../../spec/results.js";
import { hasFrames, type OpenRing } from "../../../spec/subject.js";
import { type CallName, Flow, type FlowPlan, Mismatch } from "./flow.js";
import type { Pattern } from "./pattern.js";

function stamp(lane: Lane, index: number, wanted: unknown): boolean {
  lane[index] = wanted;
  return true;
}

function isStamped(lane: Lane, index: number, wanted: unknown): boolean {
  return lane[index] === wanted;
}

/** Each call of a ring that carries elements or frames, checked. The subclasses say in what order they come. */
export abstract class FrameFlow extends Flow {
  /** How many frames later than in a queue the data comes out. */
  protected lag = 0;
  /** The slice calls fill and check only the frames whose position is a multiple of this. */
  protected stampEvery = 1;
  protected readonly releaseEvery: number;
  readonly #target: readonly Lane[];
  readonly #pushesSamples: boolean;

  constructor(
    ring: OpenRing,
    plan: FlowPlan,
    readonly pattern: Pattern,
  ) {
    super(ring, plan);
    const { subject } = plan;
    this.releaseEvery = subject.releaseEvery?.(ring.capacity) ?? 1;
    this.#target = lanesOf(ring.shape, allocateChunk(ring.shape, ring.capacity + 1));
    this.#pushesSamples = !hasFrames(subject) || (ring.shape.channels === 1 && subject.offers.bareFrames);
  }

  override get room(): number {
    const released = this.releaseEvery === 1 ? this.taken : this.taken - (this.taken % this.releaseEvery);
    return this.ring.capacity - (this.written - released);
  }

  describe(): string {
    const { name, amount } = this;
    if (name === "write") return `write(${showValue(this.pattern.chunk(this.written, amount))})`;
    if (name === "push") return `push(${showValue(this.#value(this.written))})`;
    if (name === "room") return "producer.available()";
    return ["read", "writeSlices", "readSlices", "at", "skip"].includes(name) ? `${name}(${amount})` : `${name}()`;
  }

  picture(): QueuePicture {
    const shown = Math.min(this.size, 8);
    const oldest = Array.from({ length: shown }, (_, index) => showValue(this.#value(this.taken + index)));
    return { capacity: this.ring.capacity, size: this.size, oldest };
  }

  protected perform(name: CallName, amount: number): void {
    if (name === "write") this.#write(amount);
    else if (name === "read") this.#read(amount);
    else if (name === "push") this.#push(amount);
    else if (name === "pop") this.#pop(amount);
    else if (name === "writeSlices") this.#writeSlices(Math.min(amount, this.room));
    else if (name === "readSlices") this.#readSlices(Math.min(amount, this.size));
    else if (name === "room") this.expect(this.producer.available?.(), this.room);
    else if (name === "isFull") this.expect(this.producer.isFull?.(), this.room === 0);
    else if (name === "clear" || name === "flush") this.discard(name);
    else this.#ask(name, amount);
  }

  #ask(name: CallName, amount: number): void {
    for (const consumer of this.consumers) {
      if (name === "available") this.expect(consumer.available?.(), this.size);
      else if (name === "isEmpty") this.expect(consumer.isEmpty?.(), this.size === 0);
      else if (name === "peek") this.#expectFrame(consumer.peek?.(), 0);
      else if (name === "at") this.#expectFrame(consumer.at?.(amount), amount);
      else this.expect(consumer.skip?.(amount), Math.min(amount, this.size));
    }
    if (name === "skip") this.taken += Math.min(amount, this.size);
  }

  #accepts(count: number): number {
    const { whenFull } = this.plan.subject;
    if (count <= this.room || whenFull === "overwrite") return count;
    return whenFull === "partial" ? this.room : 0;
  }

  #wrote(count: number): void {
    this.written += count;
    this.taken = Math.max(this.taken, this.written - this.ring.capacity);
  }

  #write(count: number): void {
    const accepted = this.#accepts(count);
    this.expect(this.producer.write?.(this.pattern.chunk(this.written, count)), accepted);
    this.#wrote(accepted);
  }

  #read(count: number): void {
    const { pattern, size } = this;
    const given = count <= size ? count : this.plan.subject.whenShort === "reject" ? 0 : size;
    const position = this.taken - this.lag;
    for (const consumer of this.consumers) {
      const target = pattern.part(this.#target, 0, count);
      const got = consumer.read?.(target);
      if (got !== given) throw new Mismatch(`a count of ${showValue(got)}`, `${given}`);
      // What a delay gives before its first input has come through is not in the pattern.
      if (position >= 0 && !pattern.matches(target, position, given)) throw this.#wrongData(target, position, given);
      this.trace?.push({
        call: this.describe(),
        actual: showValue(pattern.part(lanesOf(pattern.shape, target), 0, given)),
      });
    }
    this.taken += given;
  }

  /** Shows a long chunk from its first wrong frame on. */
  #wrongData(chunk: Chunk, position: number, count: number): Mismatch {
    const { pattern } = this;
    const part = (from: number, length: number): Chunk =>
      pattern.part(lanesOf(pattern.shape, chunk), from * pattern.stride, length);
    let from = 0;
    if (count * pattern.stride > 8) {
      const isChecked = (frame: number): boolean => (position + frame) % this.stampEvery === 0;
      while (from < count - 1 && (!isChecked(from) || pattern.matches(part(from, 1), position + from, 1))) from++;
    }
    const where = from > 0 ? ` from frame ${from} on` : "";
    const expected = showValue(pattern.chunk(position + from, count - from));
    return new Mismatch(`${showValue(part(from, count - from))}${where}`, expected);
  }

  #value(position: number): unknown {
    const { pattern } = this;
    return this.#pushesSamples ? pattern.lanes[0][pattern.indexOf(position)] : pattern.frame(position);
  }

  #push(count: number): void {
    for (let done = 0; done < count; done++) {
      const accepted = this.#accepts(1);
      this.expect(this.producer.push?.(this.#value(this.written)), accepted === 1);
      this.#wrote(accepted);
    }
  }

  #pop(count: number): void {
    for (let done = 0; done < count; done++) {
      for (const consumer of this.consumers) this.#expectFrame(consumer.pop?.(), 0);
      if (this.size > 0) this.taken++;
    }
  }

  #expectFrame(actual: unknown, index: number): void {
    const position = this.taken + index - this.lag;
    if (index >= this.size) return this.expect(actual, undefined);
    if (position < 0) return;
    if (!hasFrames(this.plan.subject)) return this.expect(actual, this.#value(position));
    const wanted = Array.from(this.pattern.frame(position));
    const samples = (typeof actual === "object" && actual !== null ? actual : [actual]) as Lane;
    if (wanted.some((sample, channel) => samples[channel] !== sample)) {
      throw new Mismatch(showValue(actual), showValue(wanted));
    }
    this.trace?.push({ call: this.describe(), actual: showValue(actual) });
  }

  #writeSlices(most: number): void {
    const { pattern, written, stampEvery: every } = this;
    this.amount = most;
    const fill = (slice: Chunk, done: number): number => {
      const count = Math.min(framesIn(pattern.shape, slice), most - done);
      pattern.visit(slice, { position: written + done, count, every }, stamp);
      return count;
    };
    this.expect(this.producer.writeSlices?.(fill, most), most);
    this.#wrote(most);
  }

  #readSlices(most: number): void {
    const { pattern, taken, stampEvery: every } = this;
    this.amount = most;
    const drain = (slice: Chunk, done: number): number => {
      const count = Math.min(framesIn(pattern.shape, slice), most - done);
      if (pattern.visit(slice, { position: taken + done, count, every }, isStamped)) return count;
      throw this.#wrongData(slice, taken + done, count);
    };
    for (const consumer of this.consumers) this.expect(consumer.readSlices?.(drain, most), most);
    this.taken += most;
  }
}
