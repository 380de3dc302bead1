import { type Access, conflict, isFence, isRelaxed } from "./access.js";
import type { OlderValue } from "./happens-before.js";
import type { Patch, SharedMemory } from "./memory.js";
import { overlap, type Range } from "./ranges.js";
import { pathTo, type RunState } from "./state.js";
import type { ThreadStep } from "./step.js";

const NONE: readonly Patch[] = [];
/** A load may miss this many stores of its word, and only stores of the last so many steps. */
const MOST_MISSED = 2;
const RECENT_STEPS = 40;

type Link = (one: Access, other: Access) => boolean;

/** A conflict that may put two accesses in order, where there is no fence. */
const mayOrder: Link = (one, other) => conflict(one, other) && !isRelaxed(one) && !isRelaxed(other);

function dependsOn(step: ThreadStep, other: ThreadStep, links: Link): boolean {
  return (
    step.thread === other.thread || step.accesses.some((own) => other.accesses.some((access) => links(own, access)))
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
function followsStore(steps: readonly ThreadStep[], index: number, thread: number, links: Link = conflict): boolean {
  const last = steps.findLastIndex((step) => step.thread === thread);
  const later = [steps[index]];
  for (const step of steps.slice(index + 1, last + 1))
    if (later.some((other) => dependsOn(step, other, links))) later.push(step);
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
 * Sequentially consistent accesses count as made in the order in which they run. But the first load of a run to miss a
 * store may be put before it, if only relaxed accesses lead from the one to the other: that makes no cycle.
 */
function missableValues(state: RunState, step: ThreadStep, load: Access): OlderValue[] {
  const { order } = state;
  const isSequential = load.order === "seq_cst";
  const values = order.olderValues(step, MOST_MISSED, isSequential);
  if (!isSequential || order.missedStore || !order.hasRelaxedLink) return values;
  const steps = recentSteps(state);
  for (const value of order.olderValues(step, MOST_MISSED, false).slice(values.length)) {
    const index = steps.lastIndexOf(value.missed);
    const isFenced = [...steps.slice(index), step].some(({ accesses }) => accesses.some(isFence));
    if (index < 0 || isFenced || followsStore(steps, index, step.thread, mayOrder)) break;
    values.push(value);
  }
  return values;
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
  const values = missableValues(state, step, load);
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
