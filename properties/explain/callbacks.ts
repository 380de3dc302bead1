import type { Subject } from "../../spec/subject.js";

/** Slice callbacks, which note in `slices` what they were handed, and in `seen` the samples that they took. */
export function sliceHelper(ring: Subject, channels: number): string {
  const isPlanar = ring.layout === "planar";
  const sample = isPlanar ? `slice[i % ${channels}][Math.floor(i / ${channels})]` : "slice[i]";
  const isWhole = isPlanar
    ? `slice?.length === ${channels} && slice.every((each) => each?.length === length)`
    : "Number.isInteger(length)";
  return `let slices, seen;
function handling(count, samples, peer) {
  let handled = 0;
  [slices, seen] = [[], []];
  return (slice, doneSoFar) => {
    const lane = ${isPlanar ? "slice?.[0]" : "slice"};
    const length = lane?.length${isPlanar || channels === 1 ? "" : ` / ${channels}`};
    const isWhole = ${isWhole};
    if (isWhole && length === 0) return 0;
    const [start, end] = [lane?.byteOffset, lane?.byteOffset + lane?.byteLength];
    slices.push({ length, isWhole, doneSoFar, handled, start, end, peerSaw: peer?.available() });
    const now = isWhole ? Math.min(length, count - handled) : 0;
    for (let i = 0; i < now * ${channels}; i++) {
      if (samples) ${sample} = samples[handled * ${channels} + i];
      else seen.push(${sample});
    }
    handled += now;
    return now;
  };
}`;
}

/** Message callbacks, which note in `views` what they were handed. */
export const MESSAGE_HELPER = `let views;
function noting(bytes) {
  views = [];
  return (view) => {
    if (bytes && view?.length === bytes.length) view.set(bytes);
    views.push(view instanceof Uint8Array ? Uint8Array.from(view) : view);
  };
}`;
