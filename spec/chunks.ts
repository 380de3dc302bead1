import { ARRAY_TYPES, type ElementType } from "./elements.js";

/** One array of elements: a typed array, or a plain one for `any`. */
export interface Lane {
  [index: number]: unknown;
  readonly length: number;
}

/** What `write` and `read` take: one lane, or for the planar layout one lane a channel. */
export type Chunk = Lane | Lane[];

export type Layout = "stream" | "interleaved" | "planar" | "messages";

/** How frames are laid out in a chunk. A stream has one channel, so its frames are its elements. */
export interface Shape {
  readonly element: ElementType;
  readonly layout: Layout;
  readonly channels: number;
}

export function allocateLane(element: ElementType, length: number): Lane {
  return element === "any" ? new Array<unknown>(length).fill(undefined) : new ARRAY_TYPES[element](length);
}

export function allocateChunk({ element, layout, channels }: Shape, frames: number): Chunk {
  if (layout !== "planar") return allocateLane(element, frames * channels);
  return Array.from({ length: channels }, () => allocateLane(element, frames));
}

export function lanesOf({ layout }: Shape, chunk: Chunk): Lane[] {
  return layout === "planar" ? (chunk as Lane[]) : [chunk];
}

export function framesIn({ layout, channels }: Shape, chunk: Chunk): number {
  return layout === "planar" ? (chunk as Lane[])[0].length : chunk.length / channels;
}

export function getSample({ layout, channels }: Shape, chunk: Chunk, frame: number, channel: number): unknown {
  return layout === "planar" ? (chunk as Lane[])[channel][frame] : chunk[frame * channels + channel];
}

export function setSample(shape: Shape, chunk: Chunk, frame: number, channel: number, value: unknown): void {
  if (shape.layout === "planar") (chunk as Lane[])[channel][frame] = value;
  else (chunk as Lane)[frame * shape.channels + channel] = value;
}

/** Copies `count` frames, sample by sample. Returns `count`. */
export function copyFrames(shape: Shape, from: Chunk, start: number, to: Chunk, at: number, count: number): number {
  for (let channel = 0; channel < shape.channels; channel++) {
    for (let frame = 0; frame < count; frame++) {
      setSample(shape, to, at + frame, channel, getSample(shape, from, start + frame, channel));
    }
  }
  return count;
}
