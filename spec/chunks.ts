import { ARRAY_TYPES, type ElementType, type NumericArray } from "./elements.js";
import { type Chunk, type LayoutName, layoutOf, type Plane } from "./layouts.js";

export type { Chunk, Plane };

/** How frames are laid out in a chunk. A stream has one channel, so its frames are its elements. */
export interface Shape {
  readonly element: ElementType;
  readonly layout: LayoutName;
  readonly channels: number;
}

export function allocatePlane(element: ElementType, length: number): Plane {
  return element === "any" ? new Array<unknown>(length).fill(undefined) : new ARRAY_TYPES[element](length);
}

export function allocateChunk(shape: Shape, frames: number): Chunk {
  const layout = layoutOf(shape);
  const allocate = (): Plane => allocatePlane(shape.element, frames * layout.width(shape.channels));
  return layout.chunkOf(Array.from({ length: layout.planes(shape.channels) }, allocate));
}

export function planesOf(shape: Shape, chunk: Chunk): Plane[] {
  return layoutOf(shape).isList ? (chunk as Plane[]) : [chunk];
}

export function framesIn(shape: Shape, chunk: Chunk): number {
  const layout = layoutOf(shape);
  return layout.planeAt(chunk, 0).length / layout.width(shape.channels);
}

/** Whether something that a ring handed out is some whole frames of this shape. */
export function isChunk(shape: Shape, given: unknown): given is Chunk {
  const layout = layoutOf(shape);
  if (layout.isList && !(Array.isArray(given) && given.length === shape.channels)) return false;
  const lengths = planesOf(shape, given as Chunk).map((plane) => (typeof plane === "object" ? plane?.length : NaN));
  return lengths.every((length) => length === lengths[0] && length % layout.width(shape.channels) === 0);
}

/** `count` frames from `start` on: views of typed arrays, and copies of plain ones. */
export function partOf(shape: Shape, chunk: Chunk, start: number, count: number): Chunk {
  const layout = layoutOf(shape);
  const width = layout.width(shape.channels);
  const [from, to] = [start * width, (start + count) * width];
  const cut = (plane: Plane): Plane =>
    Array.isArray(plane) ? plane.slice(from, to) : (plane as NumericArray).subarray(from, to);
  return layout.chunkOf(planesOf(shape, chunk).map(cut));
}

export function getSample(shape: Shape, chunk: Chunk, frame: number, channel: number): unknown {
  return layoutOf(shape).isList ? (chunk as Plane[])[channel][frame] : chunk[frame * shape.channels + channel];
}

export function setSample(shape: Shape, chunk: Chunk, frame: number, channel: number, value: unknown): void {
  if (layoutOf(shape).isList) (chunk as Plane[])[channel][frame] = value;
  else (chunk as Plane)[frame * shape.channels + channel] = value;
}

/** The samples of one frame. */
export function frameAt(shape: Shape, chunk: Chunk, frame: number): unknown[] {
  return Array.from({ length: shape.channels }, (_, channel) => getSample(shape, chunk, frame, channel));
}

/** Copies `count` frames sample by sample, and so allocates nothing. Returns `count`. */
export function copyFrames(shape: Shape, from: Chunk, start: number, to: Chunk, at: number, count: number): number {
  const layout = layoutOf(shape);
  const width = layout.width(shape.channels);
  for (let index = 0; index < layout.planes(shape.channels); index++) {
    const source = layout.planeAt(from, index);
    const target = layout.planeAt(to, index);
    for (let sample = 0; sample < count * width; sample++) target[at * width + sample] = source[start * width + sample];
  }
  return count;
}
