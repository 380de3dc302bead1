import { allocatePlane } from "../../spec/chunks.js";
import { layoutOf, type Plane } from "../../spec/layouts.js";
import { largestChunk, QUANTUM } from "../workloads.js";
import type { Setup } from "./setup.js";
import type { Read, Write } from "./transfers.js";

/** Whether the work is planar audio and the ring is not planar, so that each side has to convert. */
export function needsConversion({ workload, shape }: Setup): boolean {
  return layoutOf(workload).isList && !layoutOf(shape).isList;
}

export function interleaving(write: Write, { workload, shape }: Setup): Write {
  const { channels } = workload;
  const unitsPerFrame = channels / shape.channels;
  const interleaved = allocatePlane(shape.element, largestChunk(workload) * channels);
  return (chunk, offset, count) => {
    for (let channel = 0; channel < channels; channel++) {
      const plane = (chunk as Plane[])[channel];
      for (let frame = 0; frame < count; frame++) interleaved[frame * channels + channel] = plane[offset + frame];
    }
    return write(interleaved, 0, count * unitsPerFrame) / unitsPerFrame;
  };
}

export function deinterleaving(read: Read, { workload, shape }: Setup): Read {
  const { channels } = workload;
  const unitsPerFrame = channels / shape.channels;
  const frames = workload.kind === "audio" ? QUANTUM : largestChunk(workload);
  const interleaved = allocatePlane(shape.element, frames * channels);
  const target = { chunk: interleaved, planes: [interleaved], frames: frames * unitsPerFrame };
  return ({ planes }) => {
    const count = read(target) / unitsPerFrame;
    for (let channel = 0; channel < channels; channel++) {
      const plane = planes[channel];
      for (let frame = 0; frame < count; frame++) plane[frame] = interleaved[frame * channels + channel];
    }
    return count;
  };
}
