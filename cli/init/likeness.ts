// Tells a broken call from a right method that means something else by the same name. A member is taken for the call only
// if it visibly does part of the call's job, and no usual other meaning explains the rest.
import type { Role } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { isSingle } from "../../spec/offered.js";
import type { SizedQueue } from "./agreement.js";
import { runLength } from "./frames.js";
import { asking } from "./guards.js";
import { isSizeName, isVague } from "./names.js";
import { arrow } from "./plan.js";
import { FEW, guardNominees, nominees, observe, putting, taking } from "./queue.js";
import { type RingMember, stepOf, type Transfer } from "./transfers.js";
import type { Observation, TrialStep } from "./trial.js";

/** More takes than any of these trials leaves frames for. */
const DRAINING = 10;
/** By how much the contents change between the questions of `answersOf`. */
const CHANGES = [1, 1, 2, -1, -2];

const isWritten = (frame: number): boolean => frame >= 0 && frame < FEW;

/** What the last of these steps did, and the frames that are queued afterwards. */
async function aftermath(queue: SizedQueue, steps: readonly TrialStep[]): Promise<[Observation, number[]]> {
  const seen = await observe(queue, [...steps, ...Array.from({ length: DRAINING }, () => taking(queue, 1))]);
  const left = seen.slice(steps.length).flatMap(({ frames }) => frames);
  const nothing = Math.min(-1, left.at(-1) ?? -1);
  while (left.at(-1) === nothing) left.pop();
  return [seen[steps.length - 1], left];
}

/** Some of what it is given gets into the queue. A put at the other end is another call. */
async function isLikePut(queue: SizedQueue, transfer: Transfer): Promise<boolean> {
  const { call, member } = transfer;
  const [seen, left] = await aftermath(queue, [putting(queue, 2), stepOf(queue.shape, transfer, 3)]);
  const hasNew = left.some((frame) => frame >= 2 && isWritten(frame));
  const isAtOtherEnd = call.end ? runLength(left) === FEW : left.length === FEW && runLength(left.slice(3)) === 2;
  if (seen.outcome !== "returned" || isAtOtherEnd || left.length > FEW + 1 || isVague(member, call)) return false;
  if (hasNew) return left.length > 2 || seen.result === 3;
  return left.length === FEW && member === call.name && (isSingle(call) || seen.result === 3);
}

/** It gives some of what was queued. One that gives the other end, all there is, or one by its place, is another call. */
async function isLikeTake(queue: SizedQueue, transfer: Transfer): Promise<boolean> {
  const { call, member } = transfer;
  const [seen, left] = await aftermath(queue, [
    putting(queue, FEW),
    taking(queue, 1),
    stepOf(queue.shape, transfer, 2),
  ]);
  const otherEnd = call.end ? 1 : FEW - 1;
  const lost = FEW - 1 - left.length;
  if (seen.outcome !== "returned" || seen.frames.includes(otherEnd)) return false;
  // One that only drops, as `pop` does beside `front`, gives no count either.
  if (!seen.frames.some(isWritten)) return member === call.name && !isSingle(call) && lost === 2 && seen.result === 2;
  if (!isSingle(call) && seen.frames[0] !== 1 && !isWritten(seen.frames[1])) return false;
  return lost <= 0 ? !isVague(member, call) : lost < FEW - 1 || isSingle(call);
}

/** It shows elements, or has the call's very name and shows nothing else of use. One that counts from the other end is another call. */
async function isLikeLook(queue: SizedQueue, transfer: Transfer): Promise<boolean> {
  const { call, member } = transfer;
  const isIndexed = call.parameters.includes("index");
  const indices = isIndexed ? [1, 1, 2, 1] : [0, 0, 0, 0];
  const changes = [putting(queue, 3), taking(queue, 1), putting(queue, 2), taking(queue, 1)];
  const steps = changes.flatMap((change, place) => [change, stepOf(queue.shape, transfer, indices[place])]);
  const looks = (await observe(queue, steps)).filter((_, place) => place % 2 === 1);
  if (isVague(member, call) || looks.some(({ outcome }) => outcome !== "returned")) return false;
  const frames = looks.map((look) => look.frames[0]);
  const otherEnd = call.end ? [0, 1, 1, 2] : [2, 2, 4, 4];
  const countsFrom = (first: number): boolean =>
    frames.every((frame, place) => frame === otherEnd[place] - indices[place] + first);
  if (countsFrom(0) || (isIndexed && countsFrom(1))) return member === call.name && call.end !== undefined;
  // An object may be an element in a wrapping, a boolean may say that there is one, and a number how long it is.
  const isUseless = ({ result }: Observation): boolean =>
    (result ?? undefined) === undefined ||
    (["number", "string"].includes(typeof result) && isSingle(queue.put.call) && !layoutOf(queue.shape).hasLengths);
  return (
    (member === call.name && looks.every(isUseless)) ||
    (member.startsWith("peek") && !isIndexed && looks.every(({ result }) => !result)) ||
    frames.filter(isWritten).length >= 2
  );
}

/** Whether a way to move data that does not behave is this call all the same. */
export function isLikeTransfer(queue: SizedQueue, transfer: Transfer): Promise<boolean> {
  const { effect } = transfer.call;
  return (effect === "put" ? isLikePut : effect === "take" ? isLikeTake : isLikeLook)(queue, transfer);
}

/** What a question gives on a new ring and after each of `CHANGES`. Nothing if it throws, or changes what is queued. */
async function answersOf(queue: SizedQueue, question: TrialStep): Promise<unknown[] | undefined> {
  const steps = CHANGES.flatMap((by) => [by > 0 ? putting(queue, by) : taking(queue, -by), question]);
  const seen = await observe(queue, [question, ...steps]);
  const asked = seen.filter((_, place) => place % 2 === 0);
  const isHarmless = runLength(seen.flatMap(({ frames }) => frames)) === 3;
  return isHarmless && asked.every(({ outcome }) => outcome === "returned")
    ? asked.map(({ result }) => result)
    : undefined;
}

/** It counts elements. A capacity, a size in bytes, a total so far and the room up to the end of storage do not. */
function isLikeCount(queue: SizedQueue, answers: readonly unknown[], side: Role, call: Call, name: string): boolean {
  const isSize = side === "consumer" && isSizeName(name) && !isVague(name, call);
  if (answers.every((answer) => answer === 0 || answer === undefined || Number.isNaN(answer))) return isSize;
  const steps = CHANGES.map((by, place) => (Number(answers[place + 1]) - Number(answers[place])) / by);
  const matching = (slope: number, some = steps): number => some.filter((step) => step === slope).length;
  const slope = side === "consumer" ? 1 : -1;
  if (matching(-slope) >= 4) return !isVague(name, call);
  if (side === "producer") return matching(slope) >= 4;
  // A queue that is given arrays may count those, and one of messages their bytes.
  if (!isSingle(queue.put.call) || layoutOf(queue.shape).hasLengths) return matching(slope) >= 4;
  if (!isSize) return matching(slope) >= 3 && matching(slope, steps.slice(3)) > 0;
  const isOtherUnit = steps.every((step) => Math.abs(step / steps[0] - 1) < 1e-6);
  const isStorage = Number(answers[3]) >= 4 && steps.every((step, place) => step * CHANGES[place] >= 0);
  return matching(slope) >= 3 || (answers.every((answer) => typeof answer === "number") && !isOtherUnit && !isStorage);
}

async function likeQuestion(
  queue: SizedQueue,
  side: Role,
  call: Call,
  member: RingMember,
): Promise<string | undefined> {
  const isNamed = nominees([member], side, call).length > 0 && !member.arity;
  const isGuard =
    call.asksAbout === (side === "producer" ? "room" : "data") && guardNominees([member], side).length > 0;
  if (!isNamed && !isGuard) return undefined;
  const answers = await answersOf(queue, { side, call, code: arrow("", asking(member)), count: 0 });
  if (!answers) return undefined;
  if (call.gives === "count")
    return isLikeCount(queue, answers, side, call, member.name) ? member.express() : undefined;
  if (answers.some((answer) => typeof answer !== "boolean")) return undefined;
  // A guard that never changes may only say that the ring is open.
  return isNamed ? member.express() : new Set(answers).size > 1 ? `!${asking(member)}` : undefined;
}

/** A `skip` drops some of the oldest. A `clear` is one whatever it does, and a `reset` where it is the only discard. */
async function likeDropping(
  queue: SizedQueue,
  call: Call,
  member: RingMember,
  isOnly: boolean,
): Promise<string | undefined> {
  const isSkip = call.effect === "skip";
  const names = isSkip ? ["skip"] : isOnly ? ["clear", "reset"] : ["clear"];
  if (!names.includes(member.name) || member.arity !== call.parameters.length) return undefined;
  const expression = member.express(...call.parameters);
  const step = { side: "consumer", call, code: arrow(call.parameters.join(), expression), count: 2 } as const;
  const [seen, left] = await aftermath(queue, [putting(queue, FEW), taking(queue, 1), step]);
  if (seen.outcome !== "returned") return undefined;
  if (isSkip) {
    const dropsOldest = runLength(left, FEW - left.length) === left.length && left.length > 0;
    return !dropsOldest ? undefined : typeof seen.result === "number" ? expression : `(${expression}, count)`;
  }
  // Across threads a `reset` may be about one side's own state, and a discard may need both sides to make it.
  const isAtFault = left.some(isWritten) && (member.name === "clear" || runLength(left, 1) !== FEW - 1);
  return !queue.construction.isShared || isAtFault ? `void ${expression}` : undefined;
}

/**
 * The body of a call that carries no data, through a member that does not behave and is that call all the same.
 *
 * @param isOnly No other member is this call.
 */
export async function likePlainCall(
  queue: SizedQueue,
  side: Role,
  call: Call,
  member: RingMember,
  isOnly: boolean,
): Promise<string | undefined> {
  if (call.effect === "count") return likeQuestion(queue, side, call, member);
  const drops = (call.effect === "skip" || call.effect === "discard") && nominees([member], side, call).length > 0;
  return drops ? likeDropping(queue, call, member, isOnly) : undefined;
}
