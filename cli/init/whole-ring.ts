// The adapter's own functions, which copy or resize a ring that is idle.
import { CALLS } from "../../spec/calls.js";
import { agreesWithModel } from "./agreement.js";
import type { MeasuredQueue } from "./amounts.js";
import { overfill } from "./capacity.js";
import { runLength } from "./frames.js";
import { type AdapterEntry, arrow, present } from "./plan.js";
import { carries, nominees, observe, putting, taking, usualCapacity } from "./queue.js";
import type { TrialStep } from "./trial.js";

async function learnCopy(queue: MeasuredQueue): Promise<AdapterEntry | undefined> {
  const call = CALLS.copyRing;
  for (const member of nominees(queue.members.consumer, "consumer", call).filter(({ arity }) => arity === 0)) {
    const code = arrow("ring", member.express());
    const copy = {
      ...queue,
      construction: { ...queue.construction, create: `(${code})(${queue.construction.create})` },
    };
    if (await carries(copy)) return { name: call.name, code };
  }
  return undefined;
}

async function learnResize(queue: MeasuredQueue): Promise<AdapterEntry | undefined> {
  const call = CALLS.resizeRing;
  for (const member of nominees(queue.members.consumer, "consumer", call).filter(({ arity }) => arity)) {
    const resizing = (capacity: number): TrialStep => ({
      side: "consumer",
      call,
      code: arrow("", member.express(String(capacity))),
      count: 0,
    });
    // It has to hold what a new ring of that capacity would, whether it grows or shrinks.
    const holdsAsNew = async (capacity: number): Promise<boolean> => {
      const { holds = 0 } = await overfill(queue, capacity);
      const fill = async (count: number): Promise<number> =>
        runLength(
          (await observe(queue, [resizing(capacity), putting(queue, count, true), taking(queue, count, true)]))[2]
            .frames,
        );
      return (await fill(holds)) === holds && (await fill(holds + 1)) <= holds;
    };
    const [smaller, larger] = [usualCapacity(queue) / 2, usualCapacity(queue) * 2];
    if ((await holdsAsNew(smaller)) && (await holdsAsNew(larger)) && (await keepsContents(queue, resizing(larger)))) {
      return { name: call.name, code: arrow("ring, { capacity }", [`${member.express("capacity")};`, "return ring;"]) };
    }
  }
  return undefined;
}

function keepsContents(queue: MeasuredQueue, resizing: TrialStep): Promise<unknown> {
  // To the model it is a call that changes nothing.
  return agreesWithModel(queue, [putting(queue, 3), { ...resizing, call: CALLS.touch }]);
}

/** Only where the handle is the ring itself, with nothing beside it. */
export async function learnWholeRingCalls(queue: MeasuredQueue): Promise<AdapterEntry[]> {
  const { isShared, producer, consumer } = queue.construction;
  if (isShared || producer !== "handle" || consumer !== "handle") return [];
  return present([await learnCopy(queue), queue.holds !== undefined && (await learnResize(queue))]);
}
