import { allocateChunk, type Chunk, framesIn, type Lane } from "../../../spec/chunks.js";
import type { Consumer } from "../../../spec/contract.js";
import type { CallName, Outcome } from "./calls.js";
import { tagOfMessage } from "./frames.js";
import { NOTHING, type Setting, Side } from "./side.js";

export class ConsumerSide extends Side<Consumer> {
  constructor(consumer: Consumer, setting: Setting) {
    super(consumer as Required<Consumer>, setting);
  }

  protected move(name: CallName, size: number): Outcome {
    const { ring, frames } = this.setting;
    const isMessages = ring.layout === "messages";
    if (name === "drain") {
      return this.moveAll(
        size,
        isMessages ? ["pop", "readMessage"] : ["read", "readSlices", "pop"],
        ring.whenShort === "reject",
      );
    }
    if (isMessages) {
      const given = this.#getMessage(name, size);
      return given ? { count: 1, tags: [tagOfMessage(given)], given } : NOTHING;
    }
    const { count, given } = this.#getFrames(name, size);
    return { count, given, tags: frames.tagsOf(given) };
  }

  #getOne(name: CallName, index: number): unknown {
    return name === "at" ? this.calls.at(index) : this.calls[name as "pop" | "peek"]();
  }

  #getMessage(name: CallName, index: number): number[] | undefined {
    let bytes: number[] | undefined;
    const keep = (body: Uint8Array): void => {
      const copy = new Uint8Array(body.length);
      copy.set(body);
      bytes = Array.from(copy);
    };
    if (name === "readMessage") return this.calls.readMessage(keep) ? bytes : undefined;
    if (name === "popInto") {
      const target = new Uint8Array(this.setting.capacity);
      const length = this.calls.popInto(target);
      return length < 0 ? undefined : Array.from(target.subarray(0, length));
    }
    const message = this.#getOne(name, index);
    if (message !== undefined) keep(message as Uint8Array);
    return bytes;
  }

  #getFrames(name: CallName, size: number): { count: number; given: unknown[] } {
    const { frames } = this.setting;
    const { shape } = frames;
    if (name === "read" || name === "readTimed") {
      const target = this.chunkOf(size);
      const count =
        name === "read" ? this.calls.read(target) : this.calls.readTimed(target, { sampleTime: 0, hostTime: 0 });
      return { count, given: frames.samplesIn(target, Math.min(count, size)) };
    }
    if (name === "readSlices") {
      let given: unknown[] = [];
      const drain = (slice: Chunk): number => {
        const length = framesIn(shape, slice);
        const copy = allocateChunk(shape, length);
        this.copy(copy, slice);
        given = given.concat(frames.samplesIn(copy, length));
        return length;
      };
      const count = this.calls.readSlices(drain, size);
      return { count, given };
    }
    const frame = this.#getOne(name, size);
    if (frame === undefined) return { count: 0, given: [] };
    return { count: 1, given: typeof frame === "object" && frame !== null ? Array.from(frame as Lane) : [frame] };
  }
}
