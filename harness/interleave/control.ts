import { isDeepStrictEqual } from "node:util";
import type { RingSource } from "../../spec/stage.js";
import { requestFor, type Subject } from "../../spec/subject.js";
import { loadAdapter } from "../load/load.js";
import type { Perform } from "./engine/live-thread.js";
import { pathTo } from "./engine/state.js";
import type { ThreadStep } from "./engine/step.js";
import type { RingCall } from "./ring/calls.js";
import { settingFor, sideOf } from "./ring/target.js";
import type { Counterexample } from "./search.js";

/** The last steps of the calls with which a run begins, for as long as they neither overlap nor wait. */
function serialCalls({ problem }: Counterexample): ThreadStep[] {
  const path = pathTo(problem.state);
  const end = path.findIndex(({ step, order, parent: { step: last } }) => {
    const overlaps = last !== undefined && !last.ending && last.thread !== step.thread;
    return (
      overlaps ||
      order.hasMissedStore ||
      step.pause !== undefined ||
      step.isLoop ||
      (step.call as RingCall).kind === "wait"
    );
  });
  const steps = path.slice(0, end < 0 ? undefined : end).map(({ step }) => step);
  return steps.filter(({ ending }) => ending?.kind === "returned" || ending?.kind === "threw");
}

function endsAlike(perform: Perform, { call, ending }: ThreadStep): boolean {
  try {
    const value = perform(call);
    return ending?.kind === "returned" && isDeepStrictEqual(value, ending.value);
  } catch {
    return ending?.kind === "threw";
  }
}

/**
 * Guards against a false alarm. As much of a failing run as needs no second thread is run again on real memory, and has
 * to give the same results. Call it once the instrumentation is off.
 */
export async function behavesAlikeUnwatched(
  { ring, source }: { ring: Subject; source: RingSource },
  failure: Counterexample,
): Promise<boolean> {
  const { size, calls } = failure.scenario;
  const handle = ring.createRing(requestFor(ring, size));
  const sides: Perform[] = [];
  for (const thread of calls.keys()) {
    sides.push(sideOf(await loadAdapter(source), settingFor(ring, size), size, thread, () => structuredClone(handle)));
  }
  return serialCalls(failure).every((step) => endsAlike(sides[step.thread], step));
}
