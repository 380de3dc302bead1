import { allocateLane, type Chunk, copyFrames, framesIn, getSample, type Lane, type Shape } from "../../spec/chunks.js";
import type { Producer } from "../../spec/contract.js";
import type { NumericArray } from "../../spec/elements.js";
import type { Setup } from "./setup.js";

/** Offers `count` frames of `chunk`, from `offset` on, and returns how many were taken. */
export type Write = (chunk: Chunk, offset: number, count: number) => number;

type Calls = Required<Producer>;

function laneFrom(lane: Lane, start: number): Lane {
  return Array.isArray(lane) ? lane.slice(start) : (lane as NumericArray).subarray(start);
}

/** Without ranges, the rest of a chunk that was partly taken needs a view. It is made once, not at every attempt. */
function byWholeArrays(producer: Calls, { layout, channels }: Shape): Write {
  let rest: Chunk | undefined;
  return (chunk, offset) => {
    if (offset === 0) return producer.write(chunk);
    rest ??=
      layout === "planar"
        ? (chunk as Lane[]).map((lane) => laneFrom(lane, offset))
        : laneFrom(chunk, offset * channels);
    const taken = producer.write(rest);
    if (taken !== 0) rest = undefined;
    return taken;
  };
}

function byElements(producer: Calls): Write {
  return (chunk, offset, count) => {
    let taken = 0;
    while (taken < count && producer.push(chunk[offset + taken])) taken++;
    return taken;
  };
}

function byFrames(producer: Calls, { shape, bareFrames }: Setup): Write {
  const frame = allocateLane(shape.element, shape.channels);
  const isBare = bareFrames && shape.channels === 1;
  return (chunk, offset, count) => {
    for (let taken = 0; taken < count; taken++) {
      for (let channel = 0; channel < frame.length; channel++) {
        frame[channel] = getSample(shape, chunk, offset + taken, channel);
      }
      if (!producer.push(isBare ? frame[0] : frame)) return taken;
    }
    return count;
  };
}

function bySlices(producer: Calls, shape: Shape): Write {
  let source: Chunk;
  let start: number;
  const fill = (slice: Chunk, done: number): number =>
    copyFrames(shape, source, start + done, slice, 0, framesIn(shape, slice));
  return (chunk, offset, count) => {
    source = chunk;
    start = offset;
    return producer.writeSlices(fill, count);
  };
}

function byMessages(producer: Calls): Write {
  if (typeof producer.push === "function") return (chunk, _offset, count) => (producer.push(chunk) ? count : 0);
  let message: Uint8Array;
  const fill = (body: Uint8Array): void => body.set(message);
  return (chunk, _offset, count) => {
    message = chunk as Uint8Array;
    return producer.writeMessage(count, fill) ? count : 0;
  };
}

function byBestCall(side: Producer, setup: Setup): Write {
  const producer = side as Calls;
  const { shape, adapter, prefersSingles } = setup;
  if (shape.layout === "messages") return byMessages(producer);
  if (side.push && (prefersSingles || !(side.write || side.writeSlices))) {
    return shape.layout === "stream" ? byElements(producer) : byFrames(producer, setup);
  }
  if (!side.write) return bySlices(producer, shape);
  return adapter.ranges
    ? (chunk, offset, count) => producer.write(chunk, offset, count)
    : byWholeArrays(producer, shape);
}

/** The one way in which the benchmark writes, made of the best call that this producer has. */
export function writerFor(producer: Producer, setup: Setup): Write {
  const write = byBestCall(producer, setup);
  if (!setup.mustNotOverrun) return write;
  return (chunk, offset, count) => ((producer as Calls).available() >= count ? write(chunk, offset, count) : 0);
}
