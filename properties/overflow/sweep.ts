/* Really runs a ring from position to position, with every call tried at each: while it is empty, full, and between. */
import type { CounterSurvey } from "../../core/counters/survey.js";
import type { TrafficPlan } from "../../core/counters/traffic/plan.js";
import { drainTo } from "../../core/counters/traffic/steady.js";
import type { Traffic } from "../../core/counters/traffic/traffic.js";
import { walksStorage } from "../../spec/offered.js";
import { callOf, type Op } from "../../spec/op.js";
import { isDrastic, withArguments } from "./crossing-calls.js";
import type { AgedOutcome, AgedPlayer } from "./player.js";

/** How much a ring holds during one sweep. No one run can have it both empty and full at each position. */
export type Level = "empty" | "full" | "between";

/** The ways in and out take turns, and each round of this many positions starts with the next way. */
export const ROUND = 2 ** 8;
/** A sweep of more positions than this is dear, and is made at one size only. */
export const SHORT_SWEEP = 2 ** 12;
/** The widest range of a counter that is swept. */
export const WIDEST_SWEPT = 2 ** 16;
/** Messages are short, so that they start at many places. */
const LONGEST_MESSAGE = 5;

const isPut = (op: Op): boolean => callOf(op).effect === "put";
const isTake = (op: Op): boolean => ["take", "skip"].includes(callOf(op).effect);

export function levelsOf({ subject, holds }: TrafficPlan): Level[] {
  if (subject.delay) return ["empty"];
  return holds > 1 ? ["empty", "full", "between"] : ["empty", "full"];
}

/** The calls that move nothing, and leave the ring as it is. */
export function questionsOf({ others }: TrafficPlan): Op[] {
  return others.filter((op) => !callOf(op).isLast && !isDrastic(op) && !isPut(op) && !isTake(op));
}

/** Puts frames in until `size` are queued, or until messages of `length` bytes are refused. */
export function* fillTo(traffic: Traffic, size: number, length: number): Generator<Op> {
  const { plan } = traffic;
  const missing = size - traffic.size;
  if (missing <= 0) return;
  if (!plan.hasLengths) return yield plan.transfer(plan.puts[0], missing);
  const end = traffic.written + missing;
  for (let before = -1; traffic.written > before && traffic.written < end; ) {
    before = traffic.written;
    yield plan.transfer(plan.puts[0], Math.min(length, plan.longestMessage));
  }
}

/** Keeps a ring at one level, and goes on by one frame at a time until `end` frames have gone in. */
export function* sweepCalls(traffic: Traffic, level: Level, end: number): Generator<Op> {
  const { plan } = traffic;
  const { puts, takes, holds, subject } = plan;
  const questions = questionsOf(plan);
  // A large ring has many positions, and gets `touch` and the waits that give promises at only some.
  const cheapQuestions = questions.filter((op) => !walksStorage(callOf(op)) && !callOf(op).isAsync);
  const dearEvery = Math.ceil(holds / ROUND);
  const isRefusing = level === "full" && !traffic.model.neverRefuses;
  const refused = subject.delay
    ? []
    : plan.style.uses.filter((op) => (level === "empty" ? isTake(op) : isRefusing && isPut(op)));
  const size = { empty: 0, between: Math.floor(holds / 2), full: holds }[level];
  yield* drainTo(traffic, size);
  yield* fillTo(traffic, size, plan.batch);
  for (let steps = end - traffic.written + holds; steps > 0 && traffic.written < end; steps--) {
    // The choices follow from the position, so that a sweep which starts later makes the same calls.
    const turn = traffic.written + Math.floor(traffic.written / ROUND);
    const { backlog } = traffic.model;
    const amount = plan.hasLengths ? Math.min(plan.longestMessage, 1 + (turn % LONGEST_MESSAGE)) : 1;
    const [put, take] = [plan.transfer(puts[turn % puts.length], amount), plan.transfer(takes[turn % takes.length], 1)];
    for (const op of turn % dearEvery === 0 ? questions : cheapQuestions)
      yield withArguments(traffic, op, [Math.max(0, backlog - 1), 0, backlog][turn % 3]);
    for (const op of refused) yield withArguments(traffic, op, 1);
    if (subject.delay) yield put;
    else if (level !== "full") yield* [put, take];
    else if (subject.whenFull === "overwrite" && turn % 3 > 0) yield put;
    else {
      yield take;
      // Room may come back in steps, and a message may leave room for several.
      for (let more = holds, before = -1; more > 0 && traffic.written > before; more = isRefusing ? more - 1 : 0) {
        before = traffic.written;
        yield put;
      }
    }
  }
}

/** How many positions take each narrow counter of a ring through its range. */
export function positionsToSweep(
  { holds }: TrafficPlan,
  survey: CounterSurvey | undefined,
  { isFirst, mayBeLong }: { readonly isFirst: boolean; readonly mayBeLong: boolean },
): number {
  const { counters = [], lap = 1 } = survey ?? {};
  // A byte is the same at the end of every lap of 256 frames, and so is not seen to count.
  let most = holds <= ROUND && (isFirst || lap % (ROUND / 2) === 0) ? ROUND : 0;
  for (const { wrap, step } of counters) {
    if (!wrap || wrap.modulus > WIDEST_SWEPT) continue;
    const span = Math.min(2 * WIDEST_SWEPT, Math.ceil((Number(wrap.modulus) / Number(step)) * lap));
    if (span <= SHORT_SWEEP || mayBeLong) most = Math.max(most, span);
  }
  return most;
}

/**
 * Sweeps new rings over their first `frames` positions. Gives a run that went wrong, if any did: one without a wrong
 * call could not be repeated.
 */
export async function sweep(player: AgedPlayer, frames: number): Promise<AgedOutcome | undefined> {
  const { plan, budget } = player;
  for (const level of levelsOf(plan)) {
    const traffic = budget.finder.open(plan);
    if (await budget.finder.runs(traffic, sweepCalls(traffic, level, frames + 2 * plan.holds))) continue;
    // Only now are the calls noted, and from as late a start as will do.
    const again = (streamed: number): Promise<AgedOutcome> =>
      player.record({ moved: 0n, streamed, queued: plan.holds }, (ring) =>
        sweepCalls(ring, level, traffic.written + plan.holds + 1),
      );
    const late = await again(Math.max(0, traffic.written - 2 * plan.holds - 8));
    return late.wrong ? late : again(0);
  }
  return undefined;
}
