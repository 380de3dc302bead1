import type { Role } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";
import type { Shape } from "../../spec/chunks.js";
import { layoutOf } from "../../spec/layouts.js";
import { USUAL_CAPACITY } from "./arguments.js";
import { runLength } from "./frames.js";
import { nominate, nominateGuards } from "./names.js";
import type { Construction } from "./plan.js";
import { behindGuard, type Guard, type RingMember, stepOf, type Transfer, transfersThrough } from "./transfers.js";
import type { Observation, Trial, TrialRunner, TrialStep } from "./trial.js";

/** A ring, as far as it is understood: how it is made, what it carries, and a way in and a way out. */
export interface FoundQueue {
  readonly runner: TrialRunner;
  readonly construction: Construction;
  readonly members: Readonly<Record<Role, readonly RingMember[]>>;
  readonly shape: Shape;
  readonly put: Transfer;
  readonly take: Transfer;
  /** What each side has to ask before its calls, where they rely on that. */
  readonly guards?: Partial<Record<Role, Guard>>;
}

/** Enough to tell a queue from a stack or a heap, and too few to reach a fault at the end of storage. */
export const FEW = 5;
const CAPACITY_IN_BYTES = 256;

export function usualCapacity({ shape }: Pick<FoundQueue, "shape">): number {
  return layoutOf(shape).hasLengths ? CAPACITY_IN_BYTES : USUAL_CAPACITY;
}

export function putting({ shape, put }: FoundQueue, count: number, oneByOne = false): TrialStep {
  return stepOf(shape, put, count, oneByOne);
}

export function taking({ shape, take }: FoundQueue, count: number, oneByOne = false): TrialStep {
  return stepOf(shape, take, count, oneByOne);
}

export function trialOf(queue: FoundQueue, steps: readonly TrialStep[], capacity = usualCapacity(queue)): Trial {
  return { construction: queue.construction, shape: queue.shape, capacity, steps };
}

export function observe(queue: FoundQueue, steps: readonly TrialStep[], capacity?: number): Promise<Observation[]> {
  return queue.runner.run(trialOf(queue, steps, capacity));
}

/** The first of these through which a few frames come out as they went in. */
export function firstThatCarries(queues: readonly FoundQueue[]): Promise<FoundQueue | undefined> {
  if (queues.length === 0) return Promise.resolve(undefined);
  // A put that has failed once is not tried with each of the other takes.
  const failed = new Set<Transfer>();
  return queues[0].runner.first(
    queues,
    (queue) => (failed.has(queue.put) ? undefined : trialOf(queue, [putting(queue, FEW), taking(queue, FEW - 1)])),
    ([put, taken], queue) => {
      if (put.outcome !== "returned") failed.add(queue.put);
      // Any container gives back an array that it was given, but whole.
      const heedsCount = !queue.take.givesArray || taken.moved === FEW - 1;
      return (
        put.outcome === "returned" && taken.outcome === "returned" && runLength(taken.frames) === FEW - 1 && heedsCount
      );
    },
  );
}

export async function carries(queue: FoundQueue): Promise<boolean> {
  return (await firstThatCarries([queue])) !== undefined;
}

/** The members whose names suggest this call, likeliest first. */
export function nominees(members: readonly RingMember[], side: Role, call: Call): RingMember[] {
  const names = members.map(({ name }) => name);
  const found = nominate(side, call, names).map((name) => members[names.indexOf(name)]);
  return [...found.filter(({ isPrivate }) => !isPrivate), ...found.filter(({ isPrivate }) => isPrivate)];
}

/** The members whose names suggest a side's guard, likeliest first. */
export function guardNominees(members: readonly RingMember[], side: Role): RingMember[] {
  const names = members.map(({ name }) => name);
  return nominateGuards(side, names).map((name) => members[names.indexOf(name)]);
}

/** Every way in which those members may be this call. */
export function transfersFor({ runner, members, shape, guards }: FoundQueue, side: Role, call: Call): Transfer[] {
  return nominees(members[side], side, call).flatMap((member) =>
    transfersThrough(runner.module, shape, side, call, member).map((each) => behindGuard(shape, each, guards?.[side])),
  );
}

/** The same queue, with another way in or out. */
export function through(queue: FoundQueue, transfer: Transfer): FoundQueue {
  return { ...queue, [transfer.side === "producer" ? "put" : "take"]: transfer };
}
