import { callerOf } from "../../../core/caller.js";
import { Driver } from "../../../core/driver.js";
import { allocateChunk, type Chunk, frameAt, getSample, setSample } from "../../../spec/chunks.js";
import { isAllOrNothing } from "../../../spec/model/transfers.js";
import { isMovable, isSingle } from "../../../spec/offered.js";
import { ATTACH, type CallOutcome, type ScriptedCall } from "./calls.js";
import type { RingSetting } from "./target.js";

type Eventual<T> = T | Promise<T>;

/** Goes on at once unless the ring gave a promise, since the explorer is far faster where it need not await. */
function then<A, B>(value: Eventual<A>, next: (value: A) => B): Eventual<B> {
  return value instanceof Promise ? value.then(next) : next(value);
}

const NOTHING: CallOutcome = { count: 0, tags: [] };

/** Makes one thread's calls with test data, and says what they gave. */
export class ThreadPlayer {
  #driver!: Driver;
  readonly #chunks = new Map<number, Chunk>();
  /** Frames are numbered as they are accepted, so that different calls leave the same data in the ring. */
  #accepted = 0;

  /** @param attach Gives the thread's side of the ring. */
  constructor(
    private readonly setting: RingSetting,
    private readonly thread: number,
    private readonly attach: () => object,
  ) {}

  perform(scripted: ScriptedCall): Eventual<CallOutcome> {
    const { ring, frames } = this.setting;
    const { call, op, size, timeoutMs } = scripted;
    if (scripted === ATTACH) {
      this.#driver = new Driver(ring, frames.shape, this.attach(), { copiesInBulk: true });
      this.#driver.format = { channels: frames.shape.channels, sampleRate: ring.sampleRates?.at(-1) ?? 1 };
      return NOTHING;
    }
    if (isMovable(call)) return scripted.runsAlone ? this.#repeat(scripted) : this.#move(scripted, size);
    if (call.carrier === "blocks") {
      const callback = (block: Chunk): unknown => frameAt(frames.shape, block, 0);
      return then(callerOf(call)(this.#driver.side, { callback }), () => NOTHING);
    }
    const argument = call.parameters.includes("index") ? (op.index ?? 0) : size;
    return then(this.#driver.ask(call, argument, timeoutMs), (count) => ({ count, tags: [] }));
  }

  #move(scripted: ScriptedCall, size: number): Eventual<CallOutcome> {
    return scripted.call.effect === "put" ? this.#put(scripted, size) : this.#get(scripted, size);
  }

  #put({ call, op }: ScriptedCall, size: number): Eventual<CallOutcome> {
    const { frames, contract } = this.setting;
    const { shape } = frames;
    const { offset = 0, after = 0 } = op;
    const tags = frames.offered(this.thread, this.#accepted, { op, size });
    const { hasLengths } = contract.empty;
    const chunk = hasLengths
      ? Uint8Array.from(frames.contents(tags[0]) as number[])
      : this.#chunk(offset + size + after);
    for (let frame = 0; frame < size && !hasLengths; frame++) {
      for (let channel = 0; channel < shape.channels; channel++)
        setSample(shape, chunk, offset + frame, channel, frames.sample(tags[frame], channel));
    }
    this.#driver.time = { sampleTime: this.#accepted, hostTime: 0 };
    return then(this.#driver.move(call, chunk, hasLengths ? chunk.length : size, op.offset), (count) => {
      this.#accepted += count > 0 ? count : 0;
      return { count, tags };
    });
  }

  #get({ call, op }: ScriptedCall, size: number): Eventual<CallOutcome> {
    const { frames, contract } = this.setting;
    const { shape } = frames;
    const { offset = 0, after = 0 } = op;
    const { hasLengths, capacity } = contract.empty;
    const chunk = this.#chunk(hasLengths ? capacity : offset + size + after);
    return then(this.#driver.move(call, chunk, call.effect === "look" ? (op.index ?? 0) : size, op.offset), (count) => {
      if (hasLengths && count > 0) {
        const { length } = this.#driver;
        const bytes = length < 0 ? [Number.NaN] : Array.from((chunk as Uint8Array).subarray(0, length));
        return { count, tags: [frames.ofMessage(bytes)], given: [bytes] };
      }
      const given: unknown[] = [];
      for (let frame = 0; frame < Math.min(count, size); frame++) {
        for (let channel = 0; channel < shape.channels; channel++)
          given.push(getSample(shape, chunk, offset + frame, channel));
      }
      return { count, tags: frames.ofSamples(given), given };
    });
  }

  /** Moves as many frames as a call asks for, or as many as will go. */
  #repeat(scripted: ScriptedCall): Eventual<CallOutcome> {
    const { ring, contract } = this.setting;
    const { capacity } = contract.empty;
    const { call, size: total } = scripted;
    const isWhole = call.effect === "put" ? isAllOrNothing(ring, 1, capacity) : ring.whenShort === "reject";
    const whole = { count: 0, tags: [] as number[], given: [] as unknown[] };
    let most = isSingle(call) ? 1 : capacity;
    const add = ({ count, tags, given = [] }: CallOutcome): void => {
      if (!(count > 0)) return void (most = isWhole ? Math.floor(Math.min(most, total - whole.count) / 2) : 0);
      whole.count += count;
      for (const tag of tags.slice(0, count)) whole.tags.push(tag);
      for (const sample of given) whole.given.push(sample);
    };
    const goOn = (): Eventual<CallOutcome> => {
      while (whole.count < total && most > 0) {
        const part = this.#move(scripted, Math.min(most, total - whole.count));
        if (part instanceof Promise) return part.then(add).then(goOn);
        add(part);
      }
      return whole;
    };
    return goOn();
  }

  /** The same array each time, as a user would pass, since a ring may treat one that it knows differently. */
  #chunk(frames: number): Chunk {
    if (!this.#chunks.has(frames)) this.#chunks.set(frames, allocateChunk(this.setting.frames.shape, frames));
    return this.#chunks.get(frames) as Chunk;
  }
}
