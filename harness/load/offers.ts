import { allocateChunk, allocateLane, getSample } from "../../spec/chunks.js";
import { CONSUMER_CALLS, CONSUMER_MOVES, PRODUCER_CALLS, PRODUCER_MOVES } from "../../spec/contract.js";
import { isBigElement } from "../../spec/elements.js";
import { describeThrown } from "../../spec/errors.js";
import { showValue } from "../../spec/phrases.js";
import type { RingSource } from "../../spec/stage.js";
import {
  attachAll,
  type CheckedAdapter,
  channelsFor,
  hasFrames,
  type Offers,
  openRing,
  requestFor,
} from "../../spec/subject.js";
import { didYouMean } from "../suggest.js";
import { wrongAdapter } from "./validate.js";

/** The capacities that the adapter is first tried at: ordinary ones, so that an error here is the adapter's. */
function usualCapacity(adapter: CheckedAdapter, source: RingSource): number {
  const candidates = adapter.capacities ?? [adapter.layout === "messages" ? 256 : 16];
  for (const trait of ["holds", "maxMessage", "releaseEvery", "delay"] as const) {
    const capacity = candidates[candidates.length - 1];
    const given: unknown = adapter[trait]?.(trait === "holds" ? capacity : adapter.holds(capacity));
    const least = trait === "holds" || trait === "releaseEvery" ? 1 : 0;
    if (adapter[trait] && !(Number.isInteger(given) && (given as number) >= least)) {
      throw wrongAdapter(
        source,
        `"${trait}" must give a whole number from ${least} up, got ${showValue(given)} for capacity ${capacity}.`,
      );
    }
  }
  return candidates.find((capacity) => adapter.holds(capacity) >= 1) as number;
}

function callsOf<Call extends string>(
  side: unknown,
  field: string,
  calls: readonly Call[],
  moves: readonly Call[],
  source: RingSource,
): Call[] {
  const members = Object(side) as Record<string, unknown>;
  const found = calls.filter((call) => typeof members[call] === "function");
  if (side instanceof Promise || !found.some((call) => moves.includes(call))) {
    const hint =
      Object.keys(members)
        .map((key) => didYouMean(key, moves))
        .find(Boolean) ?? "";
    throw wrongAdapter(
      source,
      `"${field}" must return an object with one of ${moves.join(", ")}, got ${showValue(side)}.${hint}`,
    );
  }
  return found;
}

/** Whether a frame of one channel gets through `push` in this form. */
function carriesFrame(adapter: CheckedAdapter, capacity: number, isBare: boolean): boolean {
  const sample = isBigElement(adapter.element) ? 7n : 7;
  const frame = allocateLane(adapter.element, 1);
  frame[0] = sample;
  try {
    const { shape, producers, consumers } = openRing(adapter, { capacity, channels: 1 });
    producers[0].push?.(isBare ? sample : frame);
    const target = allocateChunk(shape, 1);
    if (consumers[0].read?.(target)) return getSample(shape, target, 0, 0) === sample;
    const popped = consumers[0].pop?.();
    return popped === sample || Object(popped)[0] === sample;
  } catch {
    return false;
  }
}

/** Makes one ring, and sees which calls its sides have. */
export function tryFirstRing(
  adapter: CheckedAdapter,
  source: RingSource,
): { offers: Offers; producer: object; consumer: object } {
  const capacity = usualCapacity(adapter, source);
  const request = requestFor(adapter, { capacity, channels: channelsFor(adapter, [2])[0] });
  const handle = adapter.createRing({ ...request });
  if (handle instanceof Promise) {
    throw wrongAdapter(
      source,
      `"createRing" must return the handle itself, got a promise. Use top-level await for set-up.`,
    );
  }
  try {
    if (adapter.threads !== "none") structuredClone(handle);
  } catch (error) {
    throw wrongAdapter(
      source,
      `"createRing" must return a handle that survives structured clone, or "threads" must be none. ${describeThrown(error)}`,
    );
  }
  const { producers, consumers } = attachAll(adapter, handle, request);
  const producer = callsOf(producers[0], "attachProducer", PRODUCER_CALLS, PRODUCER_MOVES, source);
  const consumer = callsOf(consumers[0], "attachConsumer", CONSUMER_CALLS, CONSUMER_MOVES, source);
  const mayBeBare = hasFrames(adapter) && producer.includes("push") && channelsFor(adapter, [1]).includes(1);
  const offers = {
    producer,
    consumer,
    bareFrames: mayBeBare && !carriesFrame(adapter, capacity, false) && carriesFrame(adapter, capacity, true),
  };
  return { offers, producer: producers[0], consumer: consumers[0] };
}

export function findOffers(adapter: CheckedAdapter, source: RingSource): Offers {
  return tryFirstRing(adapter, source).offers;
}
