import { observerOfAccess } from "./observer.js";
import type { Native } from "./patch.js";
import { unwrap, watchedView } from "./views.js";

/** Elements `from` up to `to` of a value that may be a watched view. Without bounds, all of it. */
export type Span = readonly [value: unknown, from?: number, to?: number];

/** Which elements a native function reads and writes, given its receiver and arguments. */
export interface Footprint<Self> {
  reads?(self: Self, args: Parameters<Native>): Span[];
  hasRead?(self: Self, args: Parameters<Native>, result: ReturnType<Native>): Span;
  writes?(self: Self, args: Parameters<Native>, result: ReturnType<Native>): Span;
}

function report(mode: "read" | "write", [value, from = 0, to = Infinity]: Span): void {
  const view = watchedView(value);
  if (!view) return;
  const [start, end] = [Math.max(0, Math.trunc(from)), Math.min(Math.trunc(to), view.length)];
  if (start < end) observerOfAccess()?.plain(mode, view, start, end);
}

/** Lets a native function take watched views: it runs on the real ones, and its accesses are reported as ranges. */
export function inBulk<Self>({ reads, hasRead, writes }: Footprint<Self>): (original: Native) => Native {
  return (original) =>
    function (this: Self, ...args: unknown[]): unknown {
      if (!watchedView(this) && !args.some(watchedView)) return original.apply(this, args);
      for (const span of reads?.(this, args) ?? []) report("read", span);
      const real = unwrap(this);
      const result: unknown = original.apply(real, args.map(unwrap));
      if (hasRead) report("read", hasRead(this, args, result));
      if (writes) report("write", writes(this, args, result));
      return result === real ? this : result;
    };
}

/** A position as `slice` and its relatives take it: negative from the end, and never outside the array. */
export function position({ length }: { readonly length: number }, given: unknown, otherwise: number): number {
  const index = given === undefined ? otherwise : Math.trunc(Number(given)) || 0;
  return index < 0 ? Math.max(0, length + index) : Math.min(index, length);
}
