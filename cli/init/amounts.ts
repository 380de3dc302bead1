import type { Role } from "../../spec/call-spec.js";
import { CALLS, type Call } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { behaves, type SizedQueue } from "./agreement.js";
import type { Overfilled } from "./capacity.js";
import { arrow } from "./plan.js";
import { nominees } from "./queue.js";

/** A queue with all that is needed to make sense of its results. */
export interface MeasuredQueue extends SizedQueue {
  readonly full: Overfilled;
  /** Expressions for how much is queued, on the consumer's side, and for the room, on the producer's. */
  readonly size: string | undefined;
  readonly room: string | undefined;
  /** An expression for whether nothing is queued. */
  readonly isEmpty: string | undefined;
  /** The producer's call that ends the stream. */
  readonly close?: string;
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
  return undefined;
}

export async function measure(queue: SizedQueue, full: Overfilled): Promise<MeasuredQueue> {
  const size = await findAnswer(queue, "consumer", CALLS.available);
  const room = queue.holds === undefined ? undefined : await findAnswer(queue, "producer", CALLS.available);
  const isEmpty = size === undefined ? await findAnswer(queue, "consumer", CALLS.isEmpty) : `${size} === 0`;
  return { ...queue, full, size, room, isEmpty };
}
