import {
  allocateChunk,
  allocateLane,
  type Chunk,
  framesIn,
  getSample,
  type Shape,
  setSample,
} from "../../spec/chunks.js";
import type { ClauseId } from "../../spec/clauses.js";
import type { Consumer, Producer } from "../../spec/contract.js";
import { showValue } from "../../spec/phrases.js";
import { hasFrames, type Subject } from "../../spec/subject.js";
import { chunkOf, copyFrames, type FrameId, firstFrames, holdsFrames } from "./frames.js";
import type { Session } from "./session.js";

/** Moves frames through one of the ring's calls, and returns how many moved. */
type Mover<Side> = (side: Required<Side>, shape: Shape, chunk: Chunk, ring: Subject) => number;

function frameToPush(shape: Shape, chunk: Chunk, { offers }: Subject): unknown {
  if (!hasFrames(shape) || (shape.channels === 1 && offers.bareFrames)) return getSample(shape, chunk, 0, 0);
  const frame = allocateLane(shape.element, shape.channels);
  for (let channel = 0; channel < shape.channels; channel++) frame[channel] = getSample(shape, chunk, 0, channel);
  return frame;
}

const PUTS: Readonly<Record<string, Mover<Producer>>> = {
  write: (side, _, source) => side.write(source),
  push: (side, shape, source, ring) => Number(side.push(frameToPush(shape, source, ring))),
  writeSlices: (side, shape, source) =>
    side.writeSlices(
      (slice, done) => {
        const count = Math.min(framesIn(shape, slice), framesIn(shape, source) - done);
        copyFrames(shape, source, done, slice, 0, count);
        return count;
      },
      framesIn(shape, source),
    ),
  offer: (side, shape, source) => (side.offer(source) ? framesIn(shape, source) : 0),
  writeBlock: (side, shape, source) => (side.writeBlock(source) ? framesIn(shape, source) : 0),
};

const TAKES: Readonly<Record<string, Mover<Consumer>>> = {
  read: (side, _, target) => side.read(target),
  pop: (side, shape, target) => {
    const frame = side.pop();
    if (frame === undefined) return 0;
    const samples = (hasFrames(shape) && typeof frame === "object" ? Object(frame) : [frame]) as ArrayLike<unknown>;
    for (let channel = 0; channel < shape.channels; channel++) setSample(shape, target, 0, channel, samples[channel]);
    return 1;
  },
  readSlices: (side, shape, target) =>
    side.readSlices(
      (slice, done) => {
        const count = Math.min(framesIn(shape, slice), framesIn(shape, target) - done);
        copyFrames(shape, slice, 0, target, done, count);
        return count;
      },
      framesIn(shape, target),
    ),
};

export const PLAIN_PUTS = ["write", "push", "writeSlices"];
export const PLAIN_TAKES = Object.keys(TAKES);

/** Those of `calls` that either side of the ring has. */
export function offered({ offers }: Subject, calls: readonly string[]): string[] {
  const all: readonly string[] = [...offers.producer, ...offers.consumer];
  return calls.filter((call) => all.includes(call));
}

export function isPut(via: string): boolean {
  return Object.hasOwn(PUTS, via);
}

export function movesOneFrame(via: string): boolean {
  return via === "push" || via === "pop";
}

/** One call that moves frames, and its words in a trace. */
export class Move {
  /** How many frames the ring says that it moved. */
  moved = 0;
  /** For a read, those frames. */
  frames: Chunk = [];

  /** @param side By default the first producer or consumer. */
  constructor(
    private readonly session: Session,
    readonly via: string,
    readonly side: Producer & Consumer = isPut(via) ? session.producer : session.consumer,
    private readonly shape = session.shape,
  ) {}

  put(source: Chunk, note = ""): this {
    const { session, via, side, shape } = this;
    const { ring } = session;
    const put = (): number => PUTS[via](side as Required<Producer>, shape, source, ring);
    this.moved = session.call(`${via}(${this.#showFrames(source)})${note}`, put, (count) => this.#showCount(count));
    return this;
  }

  take(count: number, note = ""): this {
    const { session, via, side, shape } = this;
    const { ring } = session;
    const target = allocateChunk(shape, count);
    const take = (): Chunk => firstFrames(shape, target, TAKES[via](side as Required<Consumer>, shape, target, ring));
    const text = `${via}(${movesOneFrame(via) ? "" : count})${note}`;
    this.frames = session.call(text, take, (frames) => this.#showFrames(frames));
    this.moved = framesIn(shape, this.frames);
    return this;
  }

  expectCount(clause: ClauseId | undefined, count: number): void {
    this.session.expect(clause, this.moved === count, () => this.#showCount(count));
  }

  expectFrames(clause: ClauseId | undefined, ids: readonly FrameId[], holds = this.gave(ids)): void {
    this.session.expect(clause, holds, () => this.#showFrames(chunkOf(this.shape, ids)));
  }

  gave(ids: readonly FrameId[]): boolean {
    return holdsFrames(this.shape, this.frames, ids);
  }

  #showCount(count: number): string {
    return showValue(["write", "writeSlices"].includes(this.via) ? count : count > 0);
  }

  #showFrames(chunk: Chunk): string {
    const { shape, session } = this;
    if (!movesOneFrame(this.via)) return showValue(chunk);
    return showValue(framesIn(shape, chunk) === 0 ? undefined : frameToPush(shape, chunk, session.ring));
  }
}
