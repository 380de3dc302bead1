import type { Role } from "../../spec/call-spec.js";
import type { CallName } from "../../spec/calls.js";
import { describeThrown } from "../../spec/errors.js";
import { layoutOf } from "../../spec/layouts.js";
import { callsOfSide } from "../../spec/offered.js";
import { showValue } from "../../spec/phrases.js";
import type { RingSource } from "../../spec/stage.js";
import {
  attachAll,
  type CheckedAdapter,
  channelsFor,
  type Offers,
  type OpenRing,
  type RingSize,
  requestFor,
} from "../../spec/subject.js";
import { didYouMean } from "../suggest.js";
import { findPromises, wantsBareFrames } from "./probe.js";
import { wrongAdapter } from "./validate.js";

/** Code without any of these words has no way to a promise, so no call need be made to look for one. */
function mayGivePromises({ code, native }: RingSource): boolean {
  return !native && (code === "" || /async|promise|\bthen\b|\bimport\(|require\("/i.test(code));
}

/** The capacities that the adapter is first tried at: ordinary ones, so that an error here is the adapter's. */
function usualCapacity(adapter: CheckedAdapter, source: RingSource): number {
  const candidates = adapter.capacities ?? [layoutOf(adapter).hasLengths ? 256 : 16];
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

function callsOf(side: unknown, role: Role, source: RingSource): CallName[] {
  const members = Object(side) as Record<string, unknown>;
  const found = callsOfSide(role).filter(({ name }) => typeof members[name] === "function");
  if (!(side instanceof Promise) && found.some(({ isBasic }) => isBasic)) return found.map(({ name }) => name);
  const basic = callsOfSide(role).flatMap(({ name, isBasic }) => (isBasic ? name : []));
  const hint =
    Object.keys(members)
      .map((key) => didYouMean(key, basic))
      .find(Boolean) ?? "";
  const field = role === "producer" ? "attachProducer" : "attachConsumer";
  const got = showValue(side) === "an object" ? "but its object has none" : `got ${showValue(side)}`;
  throw wrongAdapter(source, `"${field}" must return an object with one of ${basic.join(", ")}, ${got}.${hint}`);
}

function openFirstRing(adapter: CheckedAdapter, size: RingSize, source: RingSource): OpenRing {
  const request = requestFor(adapter, size);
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
  return attachAll(adapter, handle, request);
}

/** Makes a first ring, and sees which calls its sides have, and in what form. */
export async function findOffers(
  adapter: CheckedAdapter,
  source: RingSource,
): Promise<{ offers: Offers; first: OpenRing }> {
  const size = { capacity: usualCapacity(adapter, source), channels: channelsFor(adapter, [2])[0] };
  const first = openFirstRing(adapter, size, source);
  const calls = {
    producer: callsOf(first.producers[0], "producer", source),
    consumer: callsOf(first.consumers[0], "consumer", source),
  };
  const bareFrames = await wantsBareFrames({ ...adapter, offers: { ...calls, bareFrames: false } }, size.capacity);
  const offers = { ...calls, bareFrames };
  const promises = mayGivePromises(source) ? await findPromises({ ...adapter, offers }, size) : [];
  return { offers: promises.length > 0 ? { ...offers, promises } : offers, first };
}
