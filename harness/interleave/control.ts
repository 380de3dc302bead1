import { isDeepStrictEqual } from "node:util";
import type { StageContext } from "../../spec/stage.js";
import { loadAdapter } from "../load/load.js";
import type { Perform } from "./engine/live-thread.js";
import { pathTo } from "./engine/state.js";
import type { ThreadStep } from "./engine/step.js";
import { effectOf } from "./ring/calls.js";
import { createHandle, threadOf } from "./ring/script-target.js";
import type { Counterexample } from "./search.js";

/** The last steps of the calls with which a run begins, for as long as they neither overlap nor wait. */
function serialCalls({ problem }: Counterexample): ThreadStep[] {
  const path = pathTo(problem.state);
  const end = path.findIndex(({ step, order, parent: { step: last } }) => {
    const overlaps = last !== undefined && !last.ending && last.thread !== step.thread;
    const cannotBeForced = order.missedStore !== undefined || step.isSpurious;
    return overlaps || cannotBeForced || step.pause !== undefined || step.isLoop || effectOf(step) === "wait";
  });
  const steps = path.slice(0, end < 0 ? undefined : end).map(({ step }) => step);
  return steps.filter(({ ending }) => ending?.kind === "returned" || ending?.kind === "threw");
}

async function endsAlike(perform: Perform, { call, ending }: ThreadStep): Promise<boolean> {
  try {
    const value = await perform(call);
    return ending?.kind === "returned" && isDeepStrictEqual(value, ending.value);
  } catch {
    return ending?.kind === "threw";
  }
}

/**
 * Guards against a false alarm. As much of a failing run as needs no second thread is run again on real memory, and has
 * to give the same results. Call it once the instrumentation is off.
 */
export async function behavesAlikeUnwatched({ ring, source }: StageContext, failure: Counterexample): Promise<boolean> {
  const { instance } = failure.searcher;
  const handle = createHandle(ring, instance);
  const threads: Perform[] = [];
  for (const thread of failure.scenario.threads.keys()) {
    threads.push(threadOf(await loadAdapter(source), instance, thread, () => structuredClone(handle)));
  }
  for (const step of serialCalls(failure)) if (!(await endsAlike(threads[step.thread], step))) return false;
  return true;
}
