// A weak compare-and-swap may fail, and a wait may end, for no reason. Right code then tries again, and searching all
// that follows each such retry would multiply the schedules. So the call is first run on alone, both ways.
import { isDeepStrictEqual } from "node:util";
import type { Patch } from "./memory.js";
import { ON_TIME, type ThreadStep } from "./step.js";
import type { Surroundings } from "./step-log.js";
import type { StepTree } from "./step-tree.js";
import type { Task } from "./task.js";
import { afterSignal } from "./waiters.js";

/** The steps that a thread takes in place of `step`, and from there alone until its call ends or sleeps. */
function* stepsAlone(threads: StepTree, step: ThreadStep, start: Surroundings): Task<ThreadStep[]> {
  const { thread, call } = step;
  const { memory } = start;
  const steps: ThreadStep[] = [];
  for (let last = step.previous, surroundings = start; ; ) {
    if (!threads.recall(thread, last, call, surroundings)) yield* threads.learn(thread, last, call, surroundings);
    last = threads.recall(thread, last, call, surroundings) as ThreadStep;
    steps.push(last);
    if (last.ending || last.pause?.kind === "sleep") break;
    for (const patch of last.writes) memory.apply(patch);
    const waiters = last.signals.reduce((list, signal) => afterSignal(list, thread, signal), surroundings.waiters);
    surroundings = { memory, waiters, answer: ON_TIME };
  }
  for (const patch of writesOf(steps.slice(0, -1)).reverse()) memory.revert(patch);
  return steps;
}

function writesOf(steps: readonly ThreadStep[]): Patch[] {
  return steps.flatMap(({ writes }) => writes);
}

/** What the caller and the other threads can tell of these steps afterwards. */
function outcomeOf(steps: readonly ThreadStep[], { memory }: Surroundings, written: readonly Patch[]): unknown {
  const { ending } = steps[steps.length - 1];
  const signals = steps.flatMap((step) => step.signals.map(({ kind, address }) => `${kind} ${address}`));
  for (const patch of writesOf(steps)) memory.apply(patch);
  const contents = written.map((range) => memory.read(range));
  for (const patch of writesOf(steps).reverse()) memory.revert(patch);
  return [ending?.kind === "returned" ? ending.value : ending?.kind, signals, contents];
}

/**
 * Whether a call that is left alone comes to the same if this step's operation is spurious as if it is not.
 * @param start Its memory is changed on the way.
 */
export function* onlyRetries(threads: StepTree, step: ThreadStep, start: Surroundings): Task<boolean> {
  const usual = yield* stepsAlone(threads, step, start);
  const spurious = yield* stepsAlone(threads, step, { ...start, isSpurious: true });
  const written = writesOf([...usual, ...spurious]);
  return isDeepStrictEqual(outcomeOf(usual, start, written), outcomeOf(spurious, start, written));
}
