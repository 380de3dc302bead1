import { microtasksDone } from "../../core/guard.js";
import { setImmediate, setTimeout } from "node:timers/promises";
import { isThenable } from "../../core/caller.js";
import { Driver } from "../../core/driver.js";
import type { Carrier, Effect } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";
import { allocateChunk } from "../../spec/chunks.js";
import { noJudge } from "../../spec/judged.js";
import { isLeftWaiting } from "../../spec/model/transfers.js";
import { isSingle } from "../../spec/offered.js";
import { callOf, countOf, type Op, sideOf } from "../../spec/op.js";
import { grouped } from "../../spec/phrases.js";
import { attachAll, requestFor } from "../../spec/subject.js";
import { ask, skip } from "./asking.js";
import { lookAtTime, prepareBlock, publishBlock, walkBlocks } from "./blocks.js";
import { lookAtMessage, receiveMessage, sendMessage } from "./messages.js";
import { Mismatch, threw } from "./mismatch.js";
import { playOverlap } from "./overlap.js";
import { lookAtValue, takeArray, takeSample, takeValue } from "./reading.js";
import type { Invocation, PlayedCall, Player, Session } from "./session.js";
import { putSlices, takeSlices } from "./slices.js";
import { countClause, situation } from "./wording.js";
import { putArray, putRecords, putValue } from "./writing.js";

/** Nothing, or where the ring gave a promise, one that must settle before the next call. */
export type Played = Promise<void> | undefined;

type Players = Partial<Record<Effect, Partial<Record<Carrier, Player>>>>;

const OF_FRAMES: Players = {
  put: { array: putArray, value: putValue, slices: putSlices, records: putRecords, prepared: publishBlock },
  take: { array: takeArray, value: takeValue, slices: takeSlices, sample: takeSample },
  look: { value: lookAtValue, blocks: walkBlocks },
  none: { prepared: prepareBlock },
};

const OF_MESSAGES: Players = {
  put: { value: sendMessage, view: sendMessage },
  take: { value: receiveMessage, view: receiveMessage, target: receiveMessage },
  look: { value: lookAtMessage },
};

/** Long enough for a timer to fire whose delay has overflowed. */
const TIMER_MS = 4;

function playerOf({ model }: Session, call: Call): Player {
  const { effect, carrier, gives } = call;
  if (!carrier) return effect === "skip" ? skip : gives === "time" ? lookAtTime : ask;
  const player = (model.hasLengths ? OF_MESSAGES : OF_FRAMES)[effect]?.[carrier];
  if (!player) throw noJudge(call);
  return player;
}

/** Waits for what the current call gave, and then takes that as its result. */
async function outcomeOf(step: PlayedCall, promise: PromiseLike<unknown>): Promise<void> {
  step.gavePromise = true;
  step.hasReturned = false;
  try {
    step.result = await promise;
  } catch (thrown) {
    throw threw(step.op.op, thrown);
  }
  step.hasReturned = true;
}

function conclude(session: Session, { judge }: Invocation): Played {
  const { op, first } = session.step;
  const moved = judge();
  session.model.apply(
    op,
    moved,
    session.model.hasLengths ? session.messages.length - 1 : op.value === undefined ? first : -op.value - 1,
  );
  return session.waiting && attendToWaiting(session);
}

function returnedEarly(session: Session, step: PlayedCall): Mismatch {
  const { op, call } = step;
  const timeout = step.timeoutMs === undefined ? "" : `, with a time-out of ${step.timeoutMs}`;
  return new Mismatch({
    clause: call.effect === "wait" ? "wait.result" : countClause(session, op, Infinity),
    message: `${situation(session, op)}, ${op.op} ended where it had to wait${timeout}`,
    expected: "it to wait",
    assertion: "assert.ok(await isWaiting(pending));",
  });
}

/** A call that waits must end once it has what it needs, and not before. */
async function attendToWaiting(session: Session): Promise<void> {
  const { model, waiting } = session;
  if (!waiting) return;
  const { step: begun, invocation, promise } = waiting;
  const isOver = model.isWaitOver;
  if (!isOver) await (begun.op.endless ? setTimeout(TIMER_MS) : setImmediate());
  if (!isOver && (!waiting.hasSettled || session.ring.releaseEvery)) return;
  session.waiting = undefined;
  const step = Object.assign(session.begin(begun.op, { phase: "resumes" }), {
    first: begun.first,
    timeoutMs: begun.timeoutMs,
  });
  await outcomeOf(step, promise);
  if (!isOver) throw returnedEarly(session, step);
  await conclude(session, invocation);
}

function leaveWaiting(session: Session, op: Op): Played {
  const step = session.begin(op, { phase: "waits" });
  const invocation = playerOf(session, step.call)(session, op);
  const promise = Promise.resolve(session.invoke(invocation.given));
  const waiting = { step, invocation, promise, hasSettled: false };
  const settle = (): boolean => (waiting.hasSettled = true);
  promise.then(settle, settle);
  session.waiting = waiting;
  session.model.beginWaiting(op, op.value === undefined ? step.first : -op.value - 1);
  return session.ring.threads === "none" && step.call.isAsync ? unlessGivenUp(session) : attendToWaiting(session);
}

/** A ring for one thread has no peer that it could sleep for, so its waits may say no at once. The run ends there. */
async function unlessGivenUp(session: Session): Promise<void> {
  const answer = await Promise.race([session.waiting?.promise.catch(() => {}), microtasksDone()]);
  session.isOver = answer === false;
  if (!session.isOver) await attendToWaiting(session);
}

/** A copy, or a resized ring, has its sides attached anew. */
function reopen(session: Session, op: Op): undefined {
  const { ring, current, model } = session;
  const request = requestFor(ring, { ...session.size, capacity: op.capacity ?? model.requested });
  const isCopy = callOf(op).effect === "copy";
  const remake = (): unknown =>
    isCopy ? ring.copyRing?.(current.open.handle) : ring.resizeRing?.(current.open.handle, { ...request });
  const open = session.enter(() => attachAll(ring, remake(), request));
  if (isCopy) [session.current, session.other] = [{ open, model: model.copy(), isCopy }, current];
  else current.open = open;
  model.apply(op);
}

/** Makes a take or a skip many times over, at the ring's own speed. Only the total is judged. */
async function takeRepeatedly(session: Session, op: Op): Promise<void> {
  const { step, model } = session;
  const driver = new Driver(session.ring, step.shape, session.sideFor(op));
  const target = allocateChunk(step.shape, 1);
  const times = Math.min(op.repeat ?? 1, model.queued(op));
  let total = 0;
  const takeOne = () => (step.call.carrier ? driver.move(step.call, target, 1) : driver.ask(step.call, 1));
  for (let time = 0; time < times; time++, session.calls++) {
    const moved = session.enter(takeOne);
    if (isThenable(moved)) await outcomeOf(step, moved);
    total += step.result as number;
  }
  step.result = total;
  session.require(
    { values: [times] },
    step.call.clause ?? "read.count",
    () => `${grouped(times)} calls of ${op.op} took ${total}`,
  );
  model.apply(op, total);
}

function playOnce(session: Session, op: Op): Played {
  if (op.during) return playOverlap(session, op);
  if (op.waits && isLeftWaiting(session.model, op)) return leaveWaiting(session, op);
  const step = session.begin(op);
  const { call } = step;
  if (call.side === "adapter") return reopen(session, op);
  if (op.repeat !== undefined) return takeRepeatedly(session, op);
  const invocation = playerOf(session, call)(session, op);
  const result = call.isMadeByAll ? invokeOnEach(session, op) : session.invoke(invocation.given);
  if (isThenable(result)) return outcomeOf(step, result).then(() => conclude(session, invocation));
  if (!call.isAsync) return conclude(session, invocation);
  throw new Mismatch({
    clause: "call.result",
    message: `${op.op} gave its answer at once, and not a promise of it`,
    expected: "a promise",
    assertion: `assert.equal(typeof promise?.then, "function");`,
  });
}

function invokeOnEach(session: Session, op: Op): unknown {
  const everyone = Array.from({ length: session.size[`${sideOf(op)}s`] ?? 1 }, (_, by) => ({ ...op, by }));
  const results = everyone
    .filter((each) => session.model.allows(each))
    .map((each) => session.invoke({}, session.sideFor(each)));
  return results.some(isThenable) ? Promise.all(results) : undefined;
}

async function playRest(session: Session, op: Op, before: Promise<void>, times: number): Promise<void> {
  await before;
  for (let left = times; left > 0 && !session.isOver; left--) await playOnce(session, op);
}

/**
 * Makes an op's calls on the session's ring and its model, unless the contract does not allow it now. Throws a
 * `Mismatch` if they differ.
 */
export function play(session: Session, op: Op): Played {
  if (op.swap && session.other) [session.current, session.other] = [session.other, session.current];
  const call = callOf(op);
  if (!session.model.allows(op) || (call.effect === "copy" && session.other)) return undefined;
  for (let left = isSingle(call) ? countOf(op) : 1; left > 0 && !session.isOver; left--) {
    const pending = playOnce(session, op);
    if (pending) return left > 1 ? playRest(session, op, pending, left - 1) : pending;
  }
  return undefined;
}
