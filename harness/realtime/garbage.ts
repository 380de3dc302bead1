import { CALLER_PREFIX } from "../../core/caller.js";
import type { Carrier } from "../../spec/call-spec.js";
import { CALLS, type Call, type CallName } from "../../spec/calls.js";
import { isBigElement } from "../../spec/elements.js";
import { layoutOf } from "../../spec/layouts.js";
import type { Subject } from "../../spec/subject.js";
import type { SampledObject, Sampler } from "./sampler.js";

/** What one kind of call allocated in one round. */
export interface Garbage {
  readonly call: Call;
  readonly objects: number;
  readonly bytes: number;
  /** The largest of them. */
  readonly example: SampledObject;
}

const HAND_OUT_VIEWS: readonly (Carrier | undefined)[] = ["slices", "view", "blocks", "prepared"];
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
    const found = new Map<Call, Garbage>();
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

  #isExcused({ carrier, gives, effect }: Call, bytes: number): boolean {
    if (this.#boxes.includes(bytes)) return true;
    const { isList, hasLengths } = layoutOf(this.subject);
    const publishes = carrier === "prepared" && effect === "put";
    // A planar slice is an array of views, which can be made in too many ways to know by size.
    if (HAND_OUT_VIEWS.includes(carrier) && !publishes) return bytes === this.#view || isList;
    return hasLengths && gives === "value" && bytes === this.#view;
  }
}

/** The call inside which something was allocated. Undefined if it was the harness that did. */
function callBehind({ functions }: SampledObject): Call | undefined {
  const name = functions.slice(0, -1).find((each) => each.startsWith(CALLER_PREFIX));
  return CALLS[name?.slice(CALLER_PREFIX.length) as CallName];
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
