import type { Chunk } from "../../../spec/chunks.js";
import type { Consumer, Producer, SliceCallback } from "../../../spec/contract.js";
import type { WorkletJob } from "./job.js";

/** Samples in the ring's own layout: one array a channel, or one interleaved array. */
export type Lanes = Float32Array[];

/** Moves up to `count` frames between the ring and `lanes`, from frame `from` on. Gives what the ring said it moved. */
export type Move = (lanes: Lanes, from: number, count: number) => unknown;

export type MoveName = "write" | "read" | "writeSlices" | "readSlices" | "push" | "pop";

/** Every way of the contract to move frames, in one shape. Only those that the side offers may be called. */
export function movesOf(side: Required<Producer & Consumer>, job: WorkletJob): Record<MoveName, Move> {
  const { channels } = job.request;
  const isPlanar = job.layout === "planar";
  const isBare = job.layout === "stream" || job.offers.bareFrames;
  const width = isPlanar ? 1 : channels;
  const frame = new Float32Array(channels);

  const part = (lane: Float32Array, from: number, count: number): Float32Array =>
    lane.subarray(from * width, (from + count) * width);

  const bulk =
    (call: "write" | "read"): Move =>
    (lanes, from, count) => {
      // Where it can, the ring gets the very arrays that the browser gave to `process`.
      const isWhole = count * width === lanes[0].length;
      const given = isWhole || job.ranges ? lanes : lanes.map((lane) => part(lane, from, count));
      const chunk: Chunk = isPlanar ? given : given[0];
      return isWhole || !job.ranges ? side[call](chunk) : side[call](chunk, from, count);
    };

  const inPlace =
    (call: "writeSlices" | "readSlices"): Move =>
    (lanes, from, count) => {
      const copy: SliceCallback = (slice, done) => {
        const views = (isPlanar ? slice : [slice]) as Lanes;
        const frames = Math.min(views[0].length / width, count - done);
        views.forEach((view, index) => {
          if (call === "writeSlices") view.set(part(lanes[index], from + done, frames));
          else lanes[index].set(part(view, 0, frames), (from + done) * width);
        });
        return frames;
      };
      return side[call](copy, count);
    };

  const push: Move = (lanes, from, count) => {
    for (let done = 0; done < count; done++) {
      for (let channel = 0; channel < channels; channel++) {
        frame[channel] = isPlanar ? lanes[channel][from + done] : lanes[0][(from + done) * width + channel];
      }
      if (!side.push(isBare && channels === 1 ? frame[0] : frame)) return done;
    }
    return count;
  };

  const pop: Move = (lanes, from, count) => {
    for (let done = 0; done < count; done++) {
      const popped = side.pop();
      if (popped === undefined) return done;
      for (let channel = 0; channel < channels; channel++) {
        const sample = typeof popped === "number" ? popped : Object(popped)[channel];
        if (isPlanar) lanes[channel][from + done] = sample;
        else lanes[0][(from + done) * width + channel] = sample;
      }
    }
    return count;
  };

  return {
    write: bulk("write"),
    read: bulk("read"),
    writeSlices: inPlace("writeSlices"),
    readSlices: inPlace("readSlices"),
    push,
    pop,
  };
}
