import { GCProfiler, type GCProfilerResult, getHeapSpaceStatistics, getHeapStatistics } from "node:v8";
import { awaitCompiler } from "./compiler.js";

/** The bytes in use in each heap space, and last those outside the heap, where the contents of ArrayBuffers are. */
type Usage = readonly number[];

function usageNow(): Usage {
  return [...getHeapSpaceStatistics().map((space) => space.space_used_size), getHeapStatistics().external_memory];
}

function usageAt({ heapSpaceStatistics, heapStatistics }: GCProfilerResult["statistics"][number]["afterGC"]): Usage {
  return [...heapSpaceStatistics.map((space) => space.spaceUsedSize), heapStatistics.externalMemory];
}

/** Space by space, so that one being swept in the background does not hide another's growth. */
function growth(from: Usage, to: Usage): number {
  return to.reduce((sum, bytes, space) => sum + Math.max(0, bytes - from[space]), 0);
}

function grossBytes(work: () => void): number {
  const collections = new GCProfiler();
  let end: Usage;
  let statistics: GCProfilerResult["statistics"];
  let from = usageNow();
  collections.start();
  try {
    work();
    end = usageNow();
  } finally {
    ({ statistics } = collections.stop());
  }
  let bytes = 0;
  for (const { beforeGC, afterGC } of statistics) {
    bytes += growth(from, usageAt(beforeGC));
    from = usageAt(afterGC);
  }
  return bytes + growth(from, end);
}

function nothing(): void {}

/**
 * How many bytes this thread allocates during `work`, whether or not they are collected meanwhile. The meter's own
 * garbage is measured on a control that does nothing, and taken off.
 */
export function bytesAllocatedBy(work: () => void): number {
  const control = Math.min(grossBytes(nothing), grossBytes(nothing), grossBytes(nothing));
  return Math.max(0, grossBytes(work) - control);
}

const ROUNDS = 8;

/**
 * The bytes that one call allocates once it is warm, boxed numbers included: the least of several rounds, since
 * compiling allocates too.
 *
 * @param makeCalls Makes that many calls, and allocates nothing itself.
 */
export function bytesPerCall(makeCalls: (calls: number) => void, calls = 10_000): number {
  let least = Infinity;
  for (let round = 0; round < ROUNDS && least > 0; round++) {
    least = Math.min(
      least,
      bytesAllocatedBy(() => makeCalls(calls)),
    );
    awaitCompiler();
  }
  return least / calls;
}
