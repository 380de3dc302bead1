// Tells what a method means by holding it against the model. The runs are short and stay clear of the end of storage:
// a method with the right meaning and a fault must still get into the adapter, for the check to find the fault.
import type { CallName } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { isAllowed } from "../../spec/model/allowed.js";
import { Model } from "../../spec/model.js";
import { isMovable, isSingle } from "../../spec/offered.js";
import { opOf } from "../../spec/op.js";
import type { Subject } from "../../spec/subject.js";
import { PERIOD } from "./frames.js";
import { FEW, type FoundQueue, observe, putting, taking, usualCapacity } from "./queue.js";
import type { CallGuess, Observation, TrialStep } from "./trial.js";

/** A queue, and what it holds at the usual capacity. That is not known for one that grows or carries messages. */
export interface SizedQueue extends FoundQueue {
  readonly holds: number | undefined;
}

function modelOf(queue: SizedQueue, steps: readonly TrialStep[]): Model {
  const callsOf = (side: string): CallName[] => steps.flatMap((step) => (step.side === side ? step.call.name : []));
  const ring = {
    ...queue.shape,
    channels: [queue.shape.channels],
    threads: queue.construction.isShared ? "spsc" : "none",
    whenFull: queue.holds === undefined && !layoutOf(queue.shape).hasLengths ? "grow" : "partial",
    whenShort: "partial",
    holds: (requested: number) => queue.holds ?? requested,
    offers: { producer: callsOf("producer"), consumer: callsOf("consumer"), bareFrames: false },
  };
  return new Model(ring as unknown as Subject, { capacity: usualCapacity(queue), channels: queue.shape.channels });
}

/** Plays the steps in the model, and gives a test of what each is seen to do. */
function expectations(model: Model, steps: readonly TrialStep[]): ((seen: Observation) => boolean)[] {
  let written = 0;
  return steps.map(({ call, side, count }) => {
    const op = opOf(call, side, call.effect === "look" ? { index: count } : { count });
    const due =
      call.effect === "look" || call.effect === "take" ? model.due(op, call.effect === "look" ? 1 : count) : undefined;
    const allowed = isMovable(call) || call.gives === "nothing" ? undefined : model.results(op);
    model.apply(op, count, written);
    if (call.effect === "put") written += count;
    return ({ outcome, frames, result }) =>
      outcome === "returned" &&
      (due?.every((frame, index) => frames[index] === frame % PERIOD) ?? true) &&
      (allowed === undefined || isAllowed(allowed, result));
  });
}

/** Whether these steps, and then taking all that is left, do what the model says. Gives what they did if so. */
export async function agreesWithModel(
  queue: SizedQueue,
  steps: readonly TrialStep[],
): Promise<Observation[] | undefined> {
  const before = modelOf(queue, steps);
  expectations(before, steps);
  const all = before.queued() > 0 ? [...steps, taking(queue, before.queued())] : steps;
  const seen = await observe(queue, all);
  return expectations(modelOf(queue, all), all).every((isRight, place) => isRight(seen[place])) ? seen : undefined;
}

/** The counts to make a call with: enough to tell room from data, and the oldest from the newest. */
function countsFor({ call }: CallGuess): number[] {
  if (call.effect === "wait") return [14, 8, 1];
  if (call.effect === "look") return call.parameters.includes("index") ? [2, 1] : [0, 0];
  if (call.effect === "count") return [0, 0];
  return [isSingle(call) ? 1 : 2];
}

/** Whether a guess does what its call should, in the middle of a few puts and takes. Gives what it did if so. */
export async function behaves(queue: SizedQueue, guess: CallGuess): Promise<Observation | undefined> {
  const [first, ...others] = countsFor(guess).map((count) => ({ ...guess, count }));
  const whenEmpty = guess.call.effect === "count" ? [first] : [];
  // Across threads, a discard that leaves the producer with a stale index is not meant for the consumer alone.
  const refill = guess.call.needsIdleRing ? (queue.holds ?? 2) : 2;
  const steps = [...whenEmpty, putting(queue, FEW), taking(queue, 1), first, putting(queue, refill), ...others];
  return (await agreesWithModel(queue, steps))?.[steps.indexOf(first)];
}

/** The same before anything has been taken, for a method that forgets where the oldest element is. */
export async function behavesAtFirst(queue: SizedQueue, guess: CallGuess): Promise<Observation | undefined> {
  return (await agreesWithModel(queue, [putting(queue, 3), { ...guess, count: countsFor(guess)[0] }]))?.[1];
}
