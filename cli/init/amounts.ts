import type { Role } from "../../spec/call-spec.js";
import { CALLS, type Call } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { behaves, type SizedQueue } from "./agreement.js";
import type { Overfilled } from "./capacity.js";
import { asking, typeOfAnswer } from "./guards.js";
import { arrow } from "./plan.js";
import { guardNominees, nominees, observe, putting } from "./queue.js";

/** A queue with all that is needed to make sense of its results. */
export interface MeasuredQueue extends SizedQueue {
  readonly full: Overfilled;
  /** Expressions for how much is queued, on the consumer's side, and for the room, on the producer's. */
  readonly size: string | undefined;
  readonly room: string | undefined;
  /** Expressions for whether nothing is queued, and for whether there is no room. */
  readonly isEmpty: string | undefined;
  readonly isFull: string | undefined;
  /** The producer's call that ends the stream. */
  readonly close?: string;
}

/** The opposite of a guard, for `isEmpty` or `isFull`. One that never says no may only mean that the ring is open. */
async function findInGuard(queue: SizedQueue, side: Role, call: Call): Promise<string | undefined> {
  if (call.asksAbout !== (side === "producer" ? "room" : "data")) return undefined;
  for (const member of guardNominees(queue.members[side], side).filter(({ code }) => code !== undefined)) {
    const step = { side, call, code: arrow("", `!${asking(member)}`), count: 0 };
    if ((await typeOfAnswer(queue, side, asking(member))) !== "boolean" || !(await behaves(queue, step))) continue;
    const [, last] = side === "producer" ? await observe(queue, [putting(queue, queue.holds ?? 0), step]) : [];
    if (!last || last.result === true) return `!${asking(member)}`;
  }
  return undefined;
}

/** An expression that answers a call with no arguments. */
export async function findAnswer(queue: SizedQueue, side: Role, call: Call): Promise<string | undefined> {
  const units = call.gives === "count" && layoutOf(queue.shape).hasChannels ? ["", " / channels"] : [""];
  for (const member of nominees(queue.members[side], side, call)) {
    for (const unit of units) {
      const seen = await behaves(queue, { side, call, code: arrow("", member.express() + unit) });
      if (seen) return seen.gavePromise ? `(await ${member.express()})` : member.express() + unit;
    }
  }
  return findInGuard(queue, side, call);
}

export async function measure(queue: SizedQueue, full: Overfilled): Promise<MeasuredQueue> {
  const size = await findAnswer(queue, "consumer", CALLS.available);
  const room = queue.holds === undefined ? undefined : await findAnswer(queue, "producer", CALLS.available);
  const isEmpty = size === undefined ? await findAnswer(queue, "consumer", CALLS.isEmpty) : `${size} === 0`;
  const isFull = room === undefined ? await findAnswer(queue, "producer", CALLS.isFull) : `${room} < 1`;
  return { ...queue, full, size, room, isEmpty, isFull };
}
