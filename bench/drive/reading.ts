import { type Chunk, copyFrames, framesIn, type Lane, setSample, type Shape } from "../../spec/chunks.js";
import type { Consumer } from "../../spec/contract.js";
import { counted } from "../../spec/phrases.js";
import { WrongData } from "./pattern.js";
import type { Setup } from "./setup.js";

/** Room for one read. */
export interface Target {
  readonly chunk: Chunk;
  /** Where what was read is to be found: in `chunk`, or in the message that the ring handed out. */
  readonly lanes: Lane[];
  readonly frames: number;
}

/** Asks for a target's worth of frames, and returns how many came. */
export type Read = (target: Target) => number;

type Calls = Required<Consumer>;

function byElements(consumer: Calls): Read {
  return ({ chunk, frames }) => {
    for (let given = 0; given < frames; given++) {
      const value = consumer.pop();
      if (value === undefined) return given;
      (chunk as Lane)[given] = value;
    }
    return frames;
  };
}

function byFrames(consumer: Calls, shape: Shape): Read {
  return ({ chunk, frames }) => {
    for (let given = 0; given < frames; given++) {
      const frame = consumer.pop();
      if (frame === undefined) return given;
      for (let channel = 0; channel < shape.channels; channel++) {
        setSample(shape, chunk, given, channel, typeof frame === "object" ? (frame as Lane)[channel] : frame);
      }
    }
    return frames;
  };
}

function bySlices(consumer: Calls, shape: Shape): Read {
  let into: Chunk;
  const drain = (slice: Chunk, done: number): number => copyFrames(shape, slice, 0, into, done, framesIn(shape, slice));
  return ({ chunk, frames }) => {
    into = chunk;
    return consumer.readSlices(drain, frames);
  };
}

function wholeLength(length: number, { frames }: Target): number {
  if (length === frames) return frames;
  throw new WrongData(`a message of ${counted(frames, "byte")} came out with ${length}`);
}

function byPoppedMessages(consumer: Calls): Read {
  return (target) => {
    const message = consumer.pop() as Uint8Array | undefined;
    if (message === undefined) return 0;
    target.lanes[0] = message;
    return wholeLength(message.length, target);
  };
}

function byMessagesInPlace(consumer: Calls): Read {
  let into: Target;
  const drain = (body: Uint8Array): void => {
    wholeLength(body.length, into);
    (into.chunk as Uint8Array).set(body);
  };
  return (target) => {
    into = target;
    return consumer.readMessage(drain) ? target.frames : 0;
  };
}

/** `pop` comes last, since it may have to allocate what it returns. */
function byMessages(side: Consumer): Read {
  const consumer = side as Calls;
  if (!side.popInto) return side.readMessage ? byMessagesInPlace(consumer) : byPoppedMessages(consumer);
  return (target) => {
    const length = consumer.popInto(target.chunk as Uint8Array);
    return length === -1 ? 0 : wholeLength(length, target);
  };
}

/** The one way in which the benchmark reads, made of the best call that this consumer has. */
export function readerFor(side: Consumer, { shape, prefersSingles }: Setup): Read {
  const consumer = side as Calls;
  if (shape.layout === "messages") return byMessages(side);
  if (side.pop && (prefersSingles || !(side.read || side.readSlices))) {
    return shape.layout === "stream" ? byElements(consumer) : byFrames(consumer, shape);
  }
  return side.read ? (target) => consumer.read(target.chunk) : bySlices(consumer, shape);
}
