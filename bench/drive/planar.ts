import { allocateLane, type Lane } from "../../spec/chunks.js";
import { largestChunk } from "../workloads.js";
import type { Read } from "./reading.js";
import type { Setup } from "./setup.js";
import type { Write } from "./writing.js";

/** Whether the work is planar audio and the ring is not planar, so that each side has to convert. */
export function needsConversion({ workload, shape }: Setup): boolean {
  return workload.layout === "planar" && shape.layout !== "planar";
}

export function interleaving(write: Write, { workload, shape }: Setup): Write {
  const { channels } = workload;
  const unitsPerFrame = channels / shape.channels;
  const interleaved = allocateLane(shape.element, largestChunk(workload) * channels);
  return (chunk, offset, count) => {
    for (let channel = 0; channel < channels; channel++) {
      const lane = (chunk as Lane[])[channel];
      for (let frame = 0; frame < count; frame++) interleaved[frame * channels + channel] = lane[offset + frame];
    }
    return write(interleaved, 0, count * unitsPerFrame) / unitsPerFrame;
  };
}

export function deinterleaving(read: Read, { workload, shape }: Setup): Read {
  const { channels } = workload;
  const unitsPerFrame = channels / shape.channels;
  const interleaved = allocateLane(shape.element, largestChunk(workload) * channels);
  const target = { chunk: interleaved, lanes: [interleaved], frames: largestChunk(workload) * unitsPerFrame };
  return ({ lanes }) => {
    const count = read(target) / unitsPerFrame;
    for (let channel = 0; channel < channels; channel++) {
      const lane = lanes[channel];
      for (let frame = 0; frame < count; frame++) lane[frame] = interleaved[frame * channels + channel];
    }
    return count;
  };
}
