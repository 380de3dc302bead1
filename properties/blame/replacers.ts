/* Ways to do the same with plainer calls. */
import { moveOps, type Plan } from "../../core/plan.js";
import type { Effect } from "../../spec/call-spec.js";
import type { ClauseId } from "../../spec/clauses.js";
import { isAllOrNothing } from "../../spec/model/transfers.js";
import { isSingle } from "../../spec/offered.js";
import { callOf, countOf, demandOf, type Op, peerOf, sideOf, without } from "../../spec/op.js";
import { overlapClause } from "../play/overlap.js";
import type { Replacer } from "./rewrite.js";

/** Replaces only the calls that a clause answers for. */
export const ofClause =
  (clause: ClauseId, replace: Replacer): Replacer =>
  (op, plan) =>
    callOf(op).clause === clause ? replace(op, plan) : undefined;

export const stripping =
  (field: keyof Op): Replacer =>
  (op) =>
    (op[field] ?? false) === false ? undefined : [without(op, field)];

function sameCaller({ by }: Pick<Op, "by">): Partial<Op> {
  return by === undefined ? {} : { by };
}

function reading(plan: Plan, count: number, who: Pick<Op, "by">): Op[] {
  return count > 0 ? moveOps(plan.pair.take, count, sameCaller(who)) : [];
}

/** The room for a put, or the data for a take. For a ring that grows, the room that it started with. */
function thereFor(op: Op, plan: Plan): number {
  if (sideOf(op) === "consumer") return plan.queued(op.by);
  return plan.ring.whenFull === "grow" ? Math.max(0, plan.capacity - plan.model.backlog) : plan.room;
}

/** Plain writes or reads of what a call would move or discard; nothing for one that only asks. */
export const plainly: Replacer = (op, plan) => {
  const { effect, side, isMadeByAll, isLast } = callOf(op);
  if (effect === "discard" && !isLast) {
    const readers = side === "producer" || isMadeByAll ? plan.model.readers.map((by) => ({ by })) : [op];
    return readers.flatMap((who) => reading(plan, plan.queued(who.by), who));
  }
  const moved = effect === "none" ? 0 : plan.likelyMoved(op);
  if (effect !== "put") return reading(plan, moved, op);
  return moved > 0 ? moveOps(plan.pair.put, moved, sameCaller(op)) : [];
};

/** Cuts each basic put, or take, down to what there is. */
export function clamping(effect: Effect): Replacer {
  return (op, plan) => {
    const call = callOf(op);
    const there = thereFor(op, plan);
    const asked = call.carrier === "slices" ? (op.max ?? Infinity) : countOf(op);
    if (call.effect !== effect || !call.isBasic || asked <= there) return undefined;
    const isWhole =
      effect === "put" ? isAllOrNothing(plan.ring, asked, plan.capacity) : plan.ring.whenShort === "reject";
    return there === 0 || (isWhole && !isSingle(call))
      ? []
      : moveOps(call, there, without(op, "count", "max", "waits"));
  };
}

export const askingAvailable: Replacer = (op) => [
  { op: "available" },
  { op: "available", side: "producer" },
  { op: "available", side: op.side, ...sameCaller(op) },
];

export const unwatched: Replacer = (op) =>
  op.watch ? [{ op: "available", side: peerOf(sideOf(op)) }, without(op, "watch")] : undefined;

export const neverStopping: Replacer = (op, plan) => {
  const stops = callOf(op).carrier === "slices" && countOf(op) < Math.min(op.max ?? Infinity, thereFor(op, plan));
  return stops ? [{ ...op, max: countOf(op) }] : undefined;
};

/** Replaces a basic call that works in place, where the ring has another. */
export const copying: Replacer = (op, plan) => {
  const { name } = sideOf(op) === "producer" ? plan.pair.put : plan.pair.take;
  if (name === op.op) return undefined;
  const count = callOf(op).carrier === "slices" ? Math.min(demandOf(op), thereFor(op, plan)) : countOf(op);
  return count > 0 ? [{ ...without(op, "max", "watch"), op: name, count }] : [];
};

/** Calls that overlapped, one after the other. */
export const inTurn =
  (clause: ClauseId): Replacer =>
  (op) =>
    op.during && overlapClause(op) === clause ? [without(op, "during", "pauseAt"), ...op.during] : undefined;

/** The first of these that replaces an op. */
export const either =
  (...replacers: Replacer[]): Replacer =>
  (op, plan) =>
    replacers.reduce<readonly Op[] | undefined>((found, replace) => found ?? replace(op, plan), undefined);
