import { conflict, isFence } from "./access.js";
import type { Patch, SharedMemory } from "./memory.js";
import { overlap, type Range } from "./ranges.js";
import { pathTo, type RunState } from "./state.js";
import type { ThreadStep } from "./step.js";

const NONE: readonly Patch[] = [];
/** A load may miss this many stores of its word, and only stores of the last so many steps. */
const MOST_MISSED = 2;
const RECENT_STEPS = 40;

function dependsOn(step: ThreadStep, other: ThreadStep): boolean {
  return (
    step.thread === other.thread || step.accesses.some((own) => other.accesses.some((access) => conflict(own, access)))
  );
}

/** The recent steps of this phase, oldest first. */
function recentSteps(state: RunState): ThreadStep[] {
  const steps: ThreadStep[] = [];
  for (let at = state; at.parent?.phase === state.phase && steps.length < RECENT_STEPS; at = at.parent)
    steps.push(at.step as ThreadStep);
  return steps.reverse();
}

/** The thread that last wrote these bytes, if that was in one of those steps. */
function recentWriter(state: RunState, range: Range): number | undefined {
  for (let at = state; at.parent?.phase === state.phase && state.time - at.time < RECENT_STEPS; at = at.parent) {
    const { thread, writes } = at.step as ThreadStep;
    for (const patch of writes) if (overlap(patch, range)) return thread;
  }
  return undefined;
}

/**
 * Whether it shows anything new for a thread to miss the store at `index`. It does only if the thread has since done
 * something that had to come after the store: otherwise some other schedule has the load simply come first.
 */
function followsStore(steps: readonly ThreadStep[], index: number, thread: number): boolean {
  const last = steps.findLastIndex((step) => step.thread === thread);
  const later = [steps[index]];
  for (const step of steps.slice(index + 1, last + 1))
    if (later.some((other) => dependsOn(step, other))) later.push(step);
  return later.some((step) => step.thread === thread);
}

/**
 * A store is taken to reach every thread by the end of its call, so only a call that overlaps that one may miss it. A
 * call may have begun, unseen, as soon as the one before it in its thread had returned.
 */
function overlapsStore(steps: readonly ThreadStep[], index: number, load: ThreadStep): boolean {
  const began = steps.findLastIndex(({ thread, ending }) => ending && thread === load.thread) + 1;
  return !steps.slice(index, began).some(({ thread, ending }) => ending && thread === steps[index].thread);
}

/**
 * When the call that `opening` leads to counts as begun, in the run that ends at `last`. That is at its first step,
 * unless a load has missed a store: then, as above, as early as it can have.
 */
export function callStart(opening: RunState, last: RunState): number {
  if (!last.order.missedStore) return opening.time;
  const { thread } = opening.step as ThreadStep;
  const { phase } = opening.parent as RunState;
  let idle = opening.parent as RunState;
  while (idle.parent?.phase === phase && idle.step?.thread !== thread) idle = idle.parent;
  return idle.time + 1;
}

function bytesOf(value: bigint, count: number): Uint8Array {
  return Uint8Array.from({ length: count }, (_, index) => Number((value >> BigInt(8 * index)) & 0xffn));
}

/** What some bytes held as a step of a run began. */
function contentsBefore(step: ThreadStep, range: Range, state: RunState, initial: SharedMemory): Patch {
  const contents = initial.read(range);
  for (const { step: earlier } of pathTo(state)) {
    if (earlier === step) break;
    for (const { start, end, bytes } of earlier.writes) {
      for (let at = Math.max(start, range.start); at < Math.min(end, range.end); at++)
        contents.bytes[at - range.start] = bytes[at - start];
    }
  }
  return contents;
}

/**
 * The other values that the load which ends a step may return, where its order lets it miss a store. Each is a patch
 * that makes memory look to the thread as it once was.
 */
export function olderValuesFor(state: RunState, step: ThreadStep, initial: SharedMemory): readonly Patch[] {
  const load = step.accesses[step.accesses.length - 1];
  if (load?.mode !== "load" || !load.order || isFence(load) || step.isLoop || step.call.runsAlone) return NONE;
  // A compare-and-swap that fails is a load too, but of the newest value.
  if (!step.atomics.includes("load")) return NONE;
  if ((recentWriter(state, load) ?? step.thread) === step.thread) return NONE;
  const values = state.order.olderValues(step, MOST_MISSED);
  if (values.length === 0) return NONE;
  const steps = recentSteps(state);
  const { start, end } = load;
  return values.flatMap(({ missed, value }) => {
    const index = steps.lastIndexOf(missed);
    if (index < 0 || !overlapsStore(steps, index, step) || !followsStore(steps, index, step.thread)) return [];
    return value === undefined
      ? contentsBefore(missed, load, state, initial)
      : { start, end, bytes: bytesOf(value, end - start) };
  });
}
