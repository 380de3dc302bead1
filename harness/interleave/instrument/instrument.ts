import workerThreads from "node:worker_threads";
import { instrumentAtomics } from "./atomics.js";
import { instrumentBlindSpots } from "./blind-spots.js";
import { carry } from "./handle.js";
import { instrumentNodeBuffer } from "./node-buffer.js";
import { running } from "./observer.js";
import { Patches } from "./patch.js";
import { instrumentTime, whileObserved } from "./time.js";
import { instrumentTypedArrays } from "./typed-arrays.js";

function instrumentThreads(patches: Patches): void {
  const { threadId } = workerThreads;
  patches.define(workerThreads, "threadId", { get: () => (running.observer ? running.observer.thread + 1 : threadId) });
  patches.wrap(
    globalThis,
    "structuredClone",
    whileObserved((_, value) => carry(value, () => undefined)),
  );
}

let latest: Promise<unknown> = Promise.resolve();

async function withPatches<T>(work: () => Promise<T>): Promise<T> {
  const patches = new Patches();
  running.hasStrayed = false;
  try {
    instrumentTypedArrays(patches);
    instrumentNodeBuffer(patches);
    instrumentAtomics(patches);
    instrumentTime(patches);
    instrumentBlindSpots(patches);
    instrumentThreads(patches);
    return await work();
  } finally {
    running.observer = undefined;
    patches.restore();
  }
}

/**
 * Replaces this thread's built-ins while `work` runs. The built-ins themselves are replaced, and not just their names,
 * so it does not matter by which route a ring reaches one. Uses that overlap take turns, so they must not be nested.
 */
export function instrumented<T>(work: () => Promise<T>): Promise<T> {
  const result = latest.then(() => withPatches(work));
  latest = result.catch(() => {});
  return result;
}
