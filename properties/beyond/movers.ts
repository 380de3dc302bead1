import { allocateLane, type Chunk, copyFrames, framesIn, getSample, setSample, type Shape } from "../../spec/chunks.js";
import type { Consumer, Producer } from "../../spec/contract.js";
import { hasFrames, type Subject } from "../../spec/subject.js";

/** Moves frames through one of the ring's calls, and returns how many moved. */
type Mover<Side> = (side: Required<Side>, shape: Shape, chunk: Chunk, ring: Subject) => number;

/** The first frame of a chunk, in the form that this ring's `push` takes. */
export function frameToPush(shape: Shape, chunk: Chunk, { offers }: Subject): unknown {
  if (!hasFrames(shape) || (shape.channels === 1 && offers.bareFrames)) return getSample(shape, chunk, 0, 0);
  const frame = allocateLane(shape.element, shape.channels);
  for (let channel = 0; channel < shape.channels; channel++) frame[channel] = getSample(shape, chunk, 0, channel);
  return frame;
}

export const PUTS: Readonly<Record<string, Mover<Producer>>> = {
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

export const TAKES: Readonly<Record<string, Mover<Consumer>>> = {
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
