/* Sequences of calls that only make sense together. Sweeps are made of them, and so were some released tokens. */
import type { Call } from "../spec/calls.js";
import type { Format } from "../spec/contract.js";
import { isSingle, offeredCalls } from "../spec/offered.js";
import { type Op, opOf } from "../spec/op.js";
import { moveOps, type Plan } from "./plan.js";
import { canMake } from "./scenario.js";

/** Asks for the time of the oldest frame in every way. The last takes that frame. */
export function askTime(plan: Plan): Plan {
  return plan.add({ op: "timestamp" }, { op: "walkBlocks" }, { op: "readTimed", count: 1 });
}

/** One long block, taken a frame at a time. */
export function takeSlowly(plan: Plan, take: Call, frames: number, time: Op["time"]): Plan {
  return askTime(plan.add({ op: "writeBlock", count: frames + 1, time }, { op: take.name, count: 1, repeat: frames }));
}

/** Changes the format, finds the ring empty and the producer refused, and adopts it. */
export function changeFormat(plan: Plan, format: Format, put = plan.pair.put): Plan {
  plan.add({ op: "changeFormat", format }).read(1);
  if (plan.model.isStale) plan.add({ op: "publishBlock" }).move(put, 1).read(1);
  return plan.add({ op: "adoptFormat" });
}

export function changeDuringWrite(plan: Plan, format: Format, put: Call, pauseAt: number): Plan {
  const count = Math.min(isSingle(put) ? 1 : 2, plan.room);
  if (count > 0) plan.add(...moveOps(put, count, { pauseAt, during: [{ op: "changeFormat", format }] }));
  return plan.read(1).add({ op: "adoptFormat" });
}

/** A ring may cope with one write that slips into a change of format, and not with two. */
export function writeDuringChange(plan: Plan, format: Format, put: Call, pauseAt: number): Plan {
  const during: Op[] = [{ op: "adoptFormat" }, ...moveOps(put, 1), ...moveOps(put, 1)];
  return plan.add({ op: "changeFormat", format, pauseAt, during }).read(1).read(1).add({ op: "adoptFormat" });
}

/** One frame by a call, and then the question whether it gave up waiting for the lock. */
export function moveAndAsk({ ring }: Plan, call: Call, by = 0): Op[] {
  const side = call.effect === "put" ? "producer" : "consumer";
  const who = by > 0 ? { by } : {};
  const asks = offeredCalls(ring, side, { clause: "lock.timeout" }).map((ask) => opOf(ask, side, who));
  return [...moveOps(call, 1, who), ...asks].filter((op) => canMake(ring, op));
}

/** One call is paused, and the last side of the other's kind makes that inside it, and then again. */
export function contend(plan: Plan, paused: Call, other: Call, pauseAt: number): Plan {
  const sides = plan.size[other.effect === "put" ? "producers" : "consumers"] ?? 1;
  const during = moveAndAsk(plan, other, sides - 1);
  return plan.add(...moveOps(paused, 1, { pauseAt, during }), ...during);
}
