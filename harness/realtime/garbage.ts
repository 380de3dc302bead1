import { isBigElement } from "../../spec/elements.js";
import type { Subject } from "../../spec/subject.js";
import { callBehind } from "./driver.js";
import type { SampledObject, Sampler } from "./sampler.js";

/** What one kind of call allocated in one round. */
export interface Garbage {
  readonly call: string;
  readonly objects: number;
  readonly bytes: number;
  /** The largest of them. */
  readonly example: SampledObject;
}

const HANDS_OUT_VIEWS = ["writeSlices", "readSlices", "writeMessage", "readMessage"];
const CONTROL_CALLS = 100;

/** Tells a ring's garbage from what it cannot help. The sizes of both come from controls, on the engine at hand. */
export class GarbageFilter {
  readonly #boxes: readonly number[];
  readonly #view: number;

  constructor(
    private readonly subject: Subject,
    sampler: Sampler,
  ) {
    const sizeOf = (make: (index: number) => unknown): number => commonestSize(sampler, make);
    const floats = new Float64Array([0.5, 1.5]);
    const bigs = new BigInt64Array([5n, 6n]);
    const number = sizeOf((index) => floats[index & 1]);
    const big = sizeOf((index) => bigs[index & 1]);
    // Optimised code takes the room for a BigInt that may be zero in one piece with that for one that is not.
    this.#boxes = isBigElement(subject.element) ? [number, big, number + big] : [number];
    this.#view = sizeOf(() => floats.subarray(1));
  }

  /** What the ring's own code allocated and need not have, by call. */
  garbageIn(allocations: readonly SampledObject[]): Garbage[] {
    const found = new Map<string, Garbage>();
    for (const allocation of allocations) {
      const call = callBehind(allocation);
      if (call === undefined || this.#isExcused(call, allocation.bytes)) continue;
      const { objects, bytes, example } = found.get(call) ?? { objects: 0, bytes: 0, example: allocation };
      found.set(call, {
        call,
        objects: objects + allocation.weight,
        bytes: bytes + allocation.weight * allocation.bytes,
        example: allocation.bytes > example.bytes ? allocation : example,
      });
    }
    return [...found.values()];
  }

  #isExcused(call: string, bytes: number): boolean {
    if (this.#boxes.includes(bytes)) return true;
    const { layout } = this.subject;
    // A planar slice is an array of views, which can be made in too many ways to know by size.
    if (HANDS_OUT_VIEWS.includes(call)) return bytes === this.#view || layout === "planar";
    return layout === "messages" && (call === "pop" || call === "peek") && bytes === this.#view;
  }
}

/** The size of the one object that `make` allocates. */
function commonestSize(sampler: Sampler, make: (index: number) => unknown): number {
  const made = new Array<unknown>(CONTROL_CALLS).fill(undefined);
  const allocations = sampler.allocationsOf(() => {
    for (let index = 0; index < CONTROL_CALLS; index++) made[index] = make(index);
  });
  const counts = new Map<number, number>();
  for (const { bytes } of allocations) counts.set(bytes, (counts.get(bytes) ?? 0) + 1);
  return [...counts].reduce((best, other) => (other[1] > best[1] ? other : best))[0];
}
