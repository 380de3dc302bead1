// Rings whose calls do not look for room or data, and leave that to a guard such as `writable()` or `isEmpty()`.
import type { Role } from "../../spec/call-spec.js";
import { CALLS } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { overfill } from "./capacity.js";
import { runLength } from "./frames.js";
import { isSizeName } from "./names.js";
import { arrow } from "./plan.js";
import { carries, type FoundQueue, guardNominees, nominees, observe, putting, taking, through } from "./queue.js";
import { behindGuard, type Guard, type RingMember, type Transfer } from "./transfers.js";

/** A guard, and whether it asks "may I?" and so can have no other purpose. */
type Candidate = Guard & { readonly asksLeave: boolean };

/** The type of what a member gives on a new ring. */
export async function typeOfAnswer(queue: FoundQueue, side: Role, expression: string): Promise<string> {
  const [seen] = await observe(queue, [{ side, call: CALLS.available, code: arrow("", expression), count: 0 }]);
  return seen.outcome === "returned" && !seen.gavePromise ? typeof seen.result : "none";
}

/** An expression for whether a guard lets a call of `count` frames be made. */
export function asking(member: RingMember, count = "1"): string {
  return member.arity ? member.express(count) : member.express();
}

/** The methods and getters that may be one side's guard, likeliest first. */
async function candidatesFor(queue: FoundQueue, side: Role): Promise<Candidate[]> {
  const members = queue.members[side].filter(({ code }) => code !== undefined);
  const { hasChannels, hasLengths, isList } = layoutOf(queue.shape);
  const countsFrames = !hasLengths && (isList || !hasChannels);
  const found: Candidate[] = [];
  const add = async (member: RingMember, type: string, guard: Omit<Candidate, "name">): Promise<void> => {
    if ((await typeOfAnswer(queue, side, asking(member))) === type) found.push({ ...guard, name: member.name });
  };
  for (const member of guardNominees(members, side))
    await add(member, "boolean", { test: (count) => asking(member, count), isForOne: !member.arity, asksLeave: true });
  // Nearly every ring has a size. To take it for a guard would hide the missing test of any of them.
  for (const member of nominees(members, side, CALLS.available).filter(({ name }) => countsFrames && !isSizeName(name)))
    await add(member, "number", { test: (count) => `${member.express()} >= ${count}`, asksLeave: false });
  for (const member of nominees(members, side, side === "producer" ? CALLS.isFull : CALLS.isEmpty))
    await add(member, "boolean", { test: () => `!${member.express()}`, isForOne: true, asksLeave: false });
  return found;
}

/** Whether a take from an empty ring returns, and the ring no longer works afterwards. */
async function isHarmedWhenEmpty(queue: FoundQueue): Promise<boolean> {
  const [empty, , taken] = await observe(queue, [taking(queue, 1), putting(queue, 2), taking(queue, 2)]);
  return empty.outcome === "returned" && !empty.gavePromise && runLength(taken.frames) < 2;
}

/** Whether a put into a full ring neither refuses nor overwrites the oldest, but leaves it in disorder. */
async function isHarmedWhenFull(queue: FoundQueue): Promise<boolean> {
  return (await overfill(queue)).kept === "neither";
}

/** The queue with the first of these guards in front of a call that keeps the harm off. */
async function behindFirst(
  queue: FoundQueue,
  transfer: Transfer,
  guards: readonly Guard[],
  isHarmed: (queue: FoundQueue) => Promise<boolean>,
): Promise<FoundQueue> {
  for (const guard of guards) {
    const guarded = through(queue, behindGuard(queue.shape, transfer, guard));
    if ((await carries(guarded)) && !(await isHarmed(guarded)))
      return { ...guarded, guards: { ...queue.guards, [transfer.side]: guard } };
  }
  return queue;
}

async function withTakeGuard(queue: FoundQueue): Promise<FoundQueue> {
  if (!(await isHarmedWhenEmpty(queue))) return queue;
  return behindFirst(queue, queue.take, await candidatesFor(queue, "consumer"), isHarmedWhenEmpty);
}

async function withPutGuard(queue: FoundQueue): Promise<FoundQueue> {
  if (layoutOf(queue.shape).hasLengths || !(await isHarmedWhenFull(queue))) return queue;
  const [put] = await observe(queue, [putting(queue, 1)]);
  if (put.gavePromise) return queue;
  // A put that says "taken", or a ring that speaks of overwriting, may be meant to deal with a full ring, and fail to.
  const mayBeAtFault = put.result === true || queue.runner.module.says(/overwrit|evict/i);
  const guards = (await candidatesFor(queue, "producer")).filter(({ asksLeave }) => asksLeave || !mayBeAtFault);
  return behindFirst(queue, queue.put, guards, isHarmedWhenFull);
}

/** The same queue, with a guard in front of each call that relies on one. */
export async function withGuards(queue: FoundQueue): Promise<FoundQueue> {
  return withPutGuard(await withTakeGuard(queue));
}
