/*
 * Any length of audio can be written and read. But at the usual length of a quantum the general way takes as long to
 * check and choose as to copy, so `write` and `read` first try a short cut.
 */
import type { Lane } from "../shared/lane.js";

export const QUANTUM_BITS = 7;
export const QUANTUM = 128;

/** Bounds the memory of the short cut: eleven seconds of stereo at 48 kHz. */
const MOST_VIEWS = 8192;

/** Whether a call is for exactly one quantum, with nothing wrong in its arguments. */
export function isQuantum(
  planes: readonly Float32Array[],
  offset: number,
  count: number | undefined,
  channels: number,
): boolean {
  if (offset !== 0 || (count !== undefined && count !== QUANTUM)) return false;
  if (!Array.isArray(planes) || planes.length !== channels) return false;
  for (let channel = 0; channel < channels; channel++) {
    const plane = planes[channel];
    if (plane?.[Symbol.toStringTag] !== "Float32Array" || plane.length !== QUANTUM) return false;
  }
  return true;
}

/** For each whole quantum of storage, a view of every channel. They are made beforehand, since `subarray` allocates. */
export function viewsOfQuanta(lanes: readonly Lane<"float32">[]): Float32Array[] {
  const views: Float32Array[] = [];
  for (let end = QUANTUM; end <= lanes[0].length && views.length + lanes.length <= MOST_VIEWS; end += QUANTUM) {
    for (const lane of lanes) views.push(lane.view(end - QUANTUM, QUANTUM));
  }
  return views;
}
