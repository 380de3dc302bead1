/* Which calls the contract speaks of, in each state. */
import type { Model } from "../model.js";
import { isSingle, mayBlock, offers } from "../offered.js";
import { callOf, countOf, type Op, sideOf } from "../op.js";
import { longestBlock } from "../subject.js";
import { isLeftWaiting, wouldBlock } from "./transfers.js";

/** A delay moves in steps: some frames in, and as many out. */
function keepsStep(model: Model, op: Op): boolean {
  const call = callOf(op);
  const owed = model.backlog - (model.ring.delay?.(model.capacity) ?? 0);
  const count = countOf(op);
  if (call.effect === "none") return owed === 0 && call.gives === "nothing";
  if (!call.isBasic || count === 0 || (isSingle(call) && count > 1)) return false;
  return call.effect === "put" ? owed === 0 && count <= longestBlock(model.ring, model.capacity) : count === owed;
}

/** While a call waits, the other side moves data or closes, and does not wait itself. */
function mayMeetWaiting(model: Model, op: Op): boolean {
  const { effect, carrier, end } = callOf(op);
  if (sideOf(op) === sideOf(model.waiting as Op) || op.during) return false;
  const moves = (effect === "put" || effect === "take") && (carrier === "array" || carrier === "value") && !end;
  return effect === "close" || (moves && !wouldBlock(model, op));
}

/** Between a change of format and its adoption the consumer finds nothing, and writes in the old one are refused. */
function mayPrecedeAdoption(model: Model, op: Op): boolean {
  const { effect, gives } = callOf(op);
  if (effect === "put") return model.isStale && op.count !== 0;
  return gives === "format" || (effect === "take" && !wouldBlock(model, op));
}

/** Whether the contract says what an op does now, and that it returns or is meant to wait. Runs leave out any other. */
export function isDefined(model: Model, op: Op): boolean {
  const [call, side] = [callOf(op), sideOf(op)];
  if (!offers(model.ring, side, call) || call.allows?.(model, op) === false) return false;
  if (call.side === "adapter") return !model.waiting && model.format === model.adopted && !model.ring.delay;
  if (op.by && op.by >= (model.size[`${side}s`] ?? 1)) return false;
  if (side === "consumer" && model.ring.threads === "broadcast" && !model.readers.includes(op.by ?? 0)) return false;
  if (model.ring.delay) return keepsStep(model, op);
  if (model.waiting) return mayMeetWaiting(model, op);
  if (model.format !== model.adopted) return mayPrecedeAdoption(model, op);
  if (call.effect === "closed") return true;
  if (model.hasClosed(side)) return false;
  if (call.effect === "wait") return countOf(op) <= (model.hasLengths ? 1 : model.capacity);
  if (call.effect === "close") return model.readers.length > 0;
  if (model.hasClosed("consumer")) return mayBlock(model.ring, call) && call.carrier !== "slices";
  return !wouldBlock(model, op) || isLeftWaiting(model, op);
}
