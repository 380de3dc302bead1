import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

let collect: (() => void) | undefined;

function findCollector(): () => void {
  const { gc, Bun } = globalThis as { gc?: () => void; Bun?: { gc(isSynchronous: boolean): void } };
  if (Bun) return () => Bun.gc(true);
  if (gc) return gc;
  try {
    setFlagsFromString("--expose-gc");
    return runInNewContext("gc") as () => void;
  } catch {
    return () => {};
  }
}

/**
 * Frees this thread's hold on the rings of past rounds. The engine does not count shared memory as garbage, and the
 * threads make so little of their own that it would let a soak grow for a long time.
 */
export function collectGarbage(): void {
  collect ??= findCollector();
  collect();
}
