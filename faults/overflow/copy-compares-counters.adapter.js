import { COMPARED, overflowFault } from "./kinds.js";
import { masked } from "./publishing-ring.js";
import { pipeRing } from "./shaped-rings.js";

export const fault = overflowFault(COMPARED, "only in `copyRing`");

const ring = pipeRing(masked);

export default {
  ...ring,
  copyRing({ ends, samples }) {
    const copy = ring.createRing({ capacity: samples.length });
    // Wrong: while only one counter has wrapped, nothing is copied.
    for (let at = ends[1]; at < ends[0]; at++) copy.samples[copy.ends[0]++] = samples[masked(at, samples.length)];
    return copy;
  },
};
