/* How many frames the calls that move data may move. */
import type { Model } from "../model.js";
import { isSingle, mayBlock } from "../offered.js";
import { callOf, countOf, demandOf, type Op } from "../op.js";
import { longestMessage } from "../subject.js";
import { type Allowed, isAllowed, type Span } from "./allowed.js";

const upTo = (count: number, { least, most }: Span): Allowed => ({
  span: { least: Math.min(count, least), most: Math.min(count, most) },
});

const allOrNothing = (count: number, { least, most }: Span): Allowed => ({
  values: [...(count <= most ? [count] : []), ...(count > least ? [0] : [])],
});

/** How many frames one call asks for. An op that counts more of a single call stands for as many calls. */
export function askedBy(model: Model, op: Op): number {
  const call = callOf(op);
  if (call.follows !== undefined) return op.count ?? model.prepared?.count ?? 0;
  if (!isSingle(call)) return demandOf(op);
  return call.countsFrames ? model.frameSize : 1;
}

/** Whether a put of this many frames is all or nothing. */
export function isAllOrNothing(ring: Pick<Model["ring"], "whenFull">, count: number, capacity: number): boolean {
  return ring.whenFull === "reject" || (ring.whenFull === "pipe" && count <= capacity);
}

function mayPut(model: Model, op: Op, count: number): Allowed {
  const { ring, capacity } = model;
  const call = callOf(op);
  if (model.isStale) return { values: [0] };
  if (model.hasClosed("consumer")) return { span: { least: 0, most: count } };
  if (model.hasLengths && ring.whenFull !== "grow") return { values: mustFit(model, op) ? [1] : [1, 0] };
  if (call.results) return { values: call.results(model, op).values?.map((isTaken) => (isTaken ? count : 0)) };
  if (ring.delay || mayBlock(ring, call)) return { values: [count] };
  if (call.isWhole) return allOrNothing(count, model.room());
  if (ring.whenFull === "overwrite") return { values: [count, Math.min(count, capacity)] };
  return (isAllOrNothing(ring, count, capacity) ? allOrNothing : upTo)(count, model.room());
}

/** Whether a message is one that the ring has promised to take. */
function mustFit({ ring, backlog, isFlushing, capacity }: Model, { length = 0 }: Op): boolean {
  const isPromised = ring.maxMessage !== undefined || ring.whenFull === "block";
  return isPromised && length <= longestMessage(ring, capacity) && backlog === 0 && !isFlushing;
}

function mayTake(model: Model, op: Op, count: number): Allowed {
  const most = model.queued(op);
  const least = most - model.arriving;
  if (model.ring.whenShort === "reject" || callOf(op).countsFrames) return allOrNothing(count, { least, most });
  if (model.ring.whenShort !== "block") return upTo(count, { least, most });
  // One that was woken may have seen only the start of the write that woke it.
  return upTo(count, { least: Math.min(most, model.waiting === op ? 1 : Math.max(1, least)), most });
}

function maySkip(model: Model, op: Op): Allowed {
  const { ring } = model;
  const [count, queue] = [countOf(op), model.queueOf(op)];
  if (callOf(op).staysInBlock) return { values: [Math.min(count, queue.blocks(1)[0]?.count ?? 0)] };
  const most = Math.min(count, queue.size);
  return {
    span: { least: model.losesMessages ? 0 : most, most },
    values: count > queue.size && ring.whenShort === "reject" ? [0] : [],
  };
}

/** How many frames one call of a put, a take or a skip may move. */
export function mayMove(model: Model, op: Op): Allowed {
  const { effect } = callOf(op);
  return effect === "skip" ? maySkip(model, op) : (effect === "put" ? mayPut : mayTake)(model, op, askedBy(model, op));
}

/** Whether an op may have to wait for the other side. */
export function wouldBlock(model: Model, op: Op): boolean {
  const call = callOf(op);
  const count = isSingle(call) ? countOf(op) : demandOf(op);
  if (!mayBlock(model.ring, call) || (count === 0 && (op.max ?? 0) === 0 && call.carrier !== "slices")) return false;
  if (call.effect === "take") {
    const needed = isSingle(call) ? count * askedBy(model, op) : 1;
    return model.queued(op) < needed && !model.hasClosed("producer");
  }
  if (model.hasClosed("consumer")) return false;
  if (model.hasLengths) return count > 1 || !mustFit(model, op);
  return Math.max(1, op.max ?? count) > model.room().least;
}

/** Whether an op is sure to wait, and to give a promise meanwhile, so that the other side can go on in the same thread. */
export function isLeftWaiting(model: Model, op: Op): boolean {
  const { ring } = model;
  const call = callOf(op);
  if (!op.waits || model.waiting || model.hasClosed("producer") || model.hasClosed("consumer")) return false;
  if (call.effect === "wait") return call.isAsync === true && !isAllowed(model.results(op), true);
  // In one thread a call has no other way to wait.
  const givesPromise = ring.threads === "none" || ring.offers.promises?.includes(call.name) === true;
  const isPlain =
    call.isBasic === true && (call.carrier === "array" || (call.carrier === "value" && countOf(op) === 1));
  if (!givesPromise || !isPlain || !wouldBlock(model, op)) return false;
  return call.effect === "take" || (!model.hasLengths && countOf(op) > model.room().most);
}
