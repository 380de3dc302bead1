import type { Call } from "../../../spec/calls.js";
import { requireJudge } from "../../../spec/judged.js";
import { isAllowed, mostOf } from "../../../spec/model/allowed.js";
import type { Stretch } from "../../../spec/model/queue.js";
import { isSameTime, timeLeft } from "../../../spec/model/time.js";
import { isSingle } from "../../../spec/offered.js";
import { callOf, type Op } from "../../../spec/op.js";
import { showValue } from "../../../spec/phrases.js";
import type { Driver } from "../../driver.js";
import { showFormat, showMessage, showMoved, showTime } from "../../trace.js";
import type { CheckedRing } from "./checked-ring.js";
import { WrongResult } from "./contents.js";

const NOTHING: readonly Stretch[] = [];

/** Insists that a call gave what the model allows. Gives the frames that it had to give. */
export function expectResult(
  ring: CheckedRing,
  op: Op,
  driver: Driver,
  moved: number,
  isSparse: boolean,
): readonly Stretch[] {
  const call = callOf(op);
  const [{ effect }, { result }] = [call, driver];
  let due = NOTHING;
  if (effect === "put" || effect === "skip" || (effect === "take" && !isSingle(call))) {
    expectMoved(ring, op, call, moved, result);
    if (effect === "take" && moved > 0 && call.parameters.includes("time")) {
      const time = driver.timeOfRead;
      expectTime(ring, op, Number.isNaN(time.sampleTime) && Number.isNaN(time.hostTime) ? undefined : time);
    }
    if (effect === "take" && !isSparse) {
      due = oldest(ring, op, moved);
      ring.contents.expectFrames(due);
    }
  } else if (isSingle(call)) due = expectOne(ring, op, call, driver, moved);
  else expectAnswer(ring, op, call, result);
  return due;
}

function expectMoved(ring: CheckedRing, op: Op, call: Call, moved: number, result: unknown): void {
  const { model } = ring;
  const isOwed = op.length !== undefined && model.backlog === 0 && !model.isFlushing;
  const allowed = isOwed ? { values: [1] } : model.results(op);
  if (isAllowed(allowed, moved)) return;
  const actual = call.effect === "take" ? `a count of ${showValue(result)}` : showValue(result);
  throw new WrongResult(actual, showMoved(call, mostOf(allowed), "frame") as string);
}

function expectOne(
  ring: CheckedRing,
  op: Op,
  call: Call,
  { result, length }: Driver,
  moved: number,
): readonly Stretch[] {
  const { contents, model, plan } = ring;
  const count = call.effect === "look" ? 1 : mostOf(model.results(op));
  const frames = model.due(op, count);
  if (call.carrier === "sample") {
    const [frame, channel] = model.frameSize > 1 ? [frames[op.index ?? 0], 0] : [frames[0], op.index ?? 0];
    const expected = count > 0 ? contents.stream.sampleAt(frame, channel) : undefined;
    if (result !== expected) throw new WrongResult(showValue(result), showValue(expected));
    return NOTHING;
  }
  const due = frames.map((first) => ({ first, count: 1 }));
  if (moved === due.length && (moved === 0 || contents.holds(frames[0], plan.hasLengths ? length : undefined))) {
    return due;
  }
  const isCopied = plan.hasLengths && moved === 1 && length >= 0;
  const actual = isCopied ? showMessage((contents.target as Uint8Array).subarray(0, length)) : showValue(result);
  throw new WrongResult(actual, due.length > 0 ? showDue(ring, call, due) : (showMoved(call, 0, "") as string));
}

/** Insists on the time of the oldest frame. */
function expectTime({ model }: CheckedRing, op: Op, given: unknown): void {
  const [block] = model.queueOf(op).blocks(1);
  const expected = block && timeLeft(block, model.format.sampleRate);
  if (!isSameTime(given, expected)) throw new WrongResult(showTime(given), showTime(expected));
}

function expectAnswer(ring: CheckedRing, op: Op, call: Call, result: unknown): void {
  const { model } = ring;
  requireJudge(call);
  // What such a call did shows in the calls after it.
  if (call.gives === "nothing") return;
  if (call.gives === "time") return expectTime(ring, op, result);
  if (call.gives === "format") {
    const [given, due] = [showFormat(result), showFormat(model.format)];
    if (given === due) return;
    throw new WrongResult(given, due);
  }
  const allowed = model.results(op);
  const { values = [], span } = allowed;
  if (isAllowed(allowed, result)) return;
  if (span?.most === Infinity && result === Infinity) return;
  const range = span && (span.most === span.least ? `${span.least}` : `${span.least} to ${span.most}`);
  throw new WrongResult(showValue(result), range?.replace("to Infinity", "or more") ?? showValue(values[0]));
}

function oldest(ring: CheckedRing, op: Op, count: number): Stretch[] {
  const due: Stretch[] = [];
  for (const block of ring.model.queueOf(op).blocks(count)) {
    if (count <= 0) break;
    due.push({
      first: block.first < 0 ? block.first : block.first + block.taken,
      count: Math.min(count, block.count),
    });
    count -= block.count;
  }
  return due;
}

function showDue(ring: CheckedRing, call: Call, due: readonly Stretch[]): string {
  if (ring.plan.hasLengths) return ring.contents.showMessage(due[0].first);
  return isSingle(call) ? ring.contents.showFrame(due[0].first) : ring.contents.showFrames(due);
}

export function showResult(
  ring: CheckedRing,
  call: Call,
  due: readonly Stretch[],
  result: unknown,
): string | undefined {
  return due.length > 0 ? showDue(ring, call, due) : call.gives === "nothing" ? undefined : showValue(result);
}
