import { nearestCapacity } from "../../core/sizes.js";
import type { RingRequest } from "../../spec/adapter.js";
import type { Workload } from "../../spec/bench-results.js";
import type { Shape } from "../../spec/chunks.js";
import { describeThrown } from "../../spec/errors.js";
import { layoutOf } from "../../spec/layouts.js";
import { counted, grouped } from "../../spec/phrases.js";
import { type CheckedAdapter, longestBlock, longestMessage, requestFor, type Subject } from "../../spec/subject.js";
import { largestChunk, usesTwoThreads } from "../workloads.js";

/** The ring cannot be given this work, which is no fault of the ring. */
export class Unsuited extends Error {}

/** How one ring is to be driven through one workload. */
export interface Setup {
  readonly adapter: CheckedAdapter;
  readonly workload: Workload;
  readonly request: RingRequest;
  /** Of the chunks that the ring itself takes. */
  readonly shape: Shape;
  readonly bareFrames: boolean;
  /** Use `push` and `pop`, where the ring has them. */
  readonly prefersSingles: boolean;
  /** The ring would lose data rather than refuse it, so the producer has to ask for room first. */
  readonly mustNotOverrun: boolean;
}

/** The largest chunk that can always get through. */
function largestPassing(adapter: CheckedAdapter, capacity: number): number {
  if (layoutOf(adapter).hasLengths) return longestMessage(adapter, capacity);
  if (adapter.delay) return longestBlock(adapter, capacity);
  const isWholeOrNothing = !["partial", "grow"].includes(adapter.whenFull) || adapter.whenShort === "reject";
  return isWholeOrNothing ? Math.floor(capacity / 2) : Infinity;
}

export function setUp(adapter: CheckedAdapter, workload: Workload, bareFrames: boolean): Setup {
  if (usesTwoThreads(workload) && (adapter.whenFull === "block" || adapter.whenShort === "block")) {
    throw new Unsuited("its calls block, and the benchmark's threads must be able to stop at any time");
  }
  // A stream carries planar audio interleaved, so it takes several elements to a frame.
  const elementsPerFrame = layoutOf(adapter).hasChannels ? 1 : workload.channels;
  const channels = workload.channels / elementsPerFrame;
  const wanted = workload.capacity * elementsPerFrame;
  const capacity = nearestCapacity(adapter as Subject, wanted) ?? wanted;
  const held = adapter.holds(capacity);
  const most = Math.min(largestPassing(adapter, held), usesTwoThreads(workload) ? Infinity : held);
  if (held < 1 || largestChunk(workload) * elementsPerFrame > most) {
    const chunk = counted(largestChunk(workload), layoutOf(adapter).hasLengths ? "byte" : "frame");
    throw new Unsuited(`a chunk of ${chunk} is too large for its capacity of ${grouped(held)}`);
  }
  const element = adapter.element === "any" ? "any" : workload.element;
  return {
    adapter,
    workload,
    request: { ...requestFor(adapter, { capacity, channels }), element },
    shape: { element, layout: adapter.layout, channels },
    bareFrames,
    prefersSingles: workload.chunk === 1 && !usesTwoThreads(workload),
    mustNotOverrun: adapter.whenFull === "overwrite" && usesTwoThreads(workload),
  };
}

/** A ring may refuse a size, as long as it says so. */
export function createRing({ adapter, request }: Setup): unknown {
  try {
    return adapter.createRing({ ...request });
  } catch (error) {
    throw new Unsuited(`createRing refused a capacity of ${grouped(request.capacity)}: ${describeThrown(error)}`);
  }
}
