/* What the calls that only ask may answer. The table of calls points here. */
import type { Model } from "../model.js";
import type { Op } from "../op.js";
import { type Allowed, truth } from "./allowed.js";

const isProducers = (op: Op): boolean => op.side === "producer";

/** A ring that takes any write may count the whole capacity as room, or more. */
function endlessRoom(model: Model, op: Op): number[] {
  return isProducers(op) && model.neverRefuses ? [model.capacity, Infinity] : [];
}

export function available(model: Model, op: Op): Allowed {
  return { span: model.amount(op), values: endlessRoom(model, op) };
}

export function availableFrames(model: Model, op: Op): Allowed {
  const { least, most } = model.amount(op);
  const frames = (units: number): number => Math.floor(units / model.frameSize);
  return { span: { least: frames(least), most: frames(most) }, values: endlessRoom(model, op).map(frames) };
}

export function isEmpty(model: Model, op: Op): Allowed {
  if (!isProducers(op)) return truth(model.amount(op).least === 0, model.amount(op).most > 0);
  // With several readers, the producer may mean the slowest or the fastest.
  const hasIdleReader = model.readers.some((by) => model.queueOf({ by }).size === 0);
  const holdsRoom = model.isFlushing || model.room().least < model.limit;
  return truth(model.backlog === 0 || hasIdleReader, model.backlog > 0 || holdsRoom);
}

export function isFull(model: Model, op: Op): Allowed {
  if (model.limit === Infinity) return truth(model.backlog > 0 || model.isFlushing, true);
  const { least, most } = model.room();
  // A consumer may mean that it has a whole capacity to read.
  const hasLess = !isProducers(op) && model.queued(op) < model.capacity;
  return truth(least === 0, most > 0 || hasLess);
}

export function waited(model: Model, op: Op): Allowed {
  const { least, most } = model.amount(op);
  const count = op.count ?? 1;
  return truth(count <= most || endlessRoom(model, op).length > 0, count > least);
}

export function peerClosed(model: Model, op: Op): Allowed {
  const isClosed = model.hasClosed(isProducers(op) ? "consumer" : "producer");
  // A producer whose readers have all left has no peer.
  return truth(isClosed || model.readers.length === 0, !isClosed);
}

export function timedOut({ gaveUp }: Model, op: Op): Allowed {
  return truth(gaveUp !== undefined && (gaveUp.by ?? 0) === (op.by ?? 0), true);
}

/** A block is never split, so even a ring that overwrites takes none that is longer than its capacity. */
export function fitsAsBlock(model: Model, { count = 1 }: Op): Allowed {
  if (model.isStale) return truth(false, true);
  const { least, most } =
    model.ring.whenFull === "overwrite" ? { least: model.capacity, most: model.capacity } : model.room();
  return truth(count <= most, count > least);
}
