import { observerOfAccess } from "./observer.js";
import type { BuiltIn } from "./patch.js";
import { unwrap, watchedView } from "./views.js";

/** Elements `from` up to `to` of a value that may be a watched view. Without bounds, all of it. */
export type ElementSpan = readonly [value: unknown, from?: number, to?: number];

/** Which elements a built-in function reads and writes, given its receiver and arguments. */
export interface Footprint<Self> {
  reads?(self: Self, args: Parameters<BuiltIn>): ElementSpan[];
  hasRead?(self: Self, args: Parameters<BuiltIn>, result: ReturnType<BuiltIn>): ElementSpan;
  writes?(self: Self, args: Parameters<BuiltIn>, result: ReturnType<BuiltIn>): ElementSpan;
}

function report(mode: "read" | "write", [value, from = 0, to = Infinity]: ElementSpan): void {
  const view = watchedView(value);
  if (!view) return;
  const [start, end] = [Math.max(0, Math.trunc(from)), Math.min(Math.trunc(to), view.length)];
  if (start < end) observerOfAccess()?.plain(mode, view, start, end);
}

/** Lets a built-in function take watched views: it runs on the real ones, and its accesses are reported as ranges. */
export function inBulk<Self>({ reads, hasRead, writes }: Footprint<Self>): (original: BuiltIn) => BuiltIn {
  return (original) =>
    function (this: Self, ...args: unknown[]): unknown {
      if (!watchedView(this) && !args.some(watchedView)) return original.apply(this, args);
      // First, since another thread may run while this one looks at the length of a view that grows.
      const [real, ...realArgs] = [this, ...args].map(unwrap);
      for (const span of reads?.(this, args) ?? []) report("read", span);
      const result: unknown = original.apply(real, realArgs);
      if (hasRead) report("read", hasRead(this, args, result));
      if (writes) report("write", writes(this, args, result));
      return result === real ? this : result;
    };
}

/** An offset or a length as the built-ins take it: NaN is 0, and a fraction is cut. */
export function wholeOffset(given: unknown): number {
  return Math.trunc(Number(given)) || 0;
}

/** The length of an array, as far as this thread has seen it. It takes no new look at one that grows. */
export function knownLength(array: { readonly length: number }): number {
  return watchedView(array)?.length ?? array.length;
}

/** A position as `slice` and its relatives take it: negative from the end, and never outside the array. */
export function position(array: { readonly length: number }, given: unknown, otherwise: number): number {
  const length = knownLength(array);
  const index = given === undefined ? otherwise : wholeOffset(given);
  return index < 0 ? Math.max(0, length + index) : Math.min(index, length);
}
