import { loadSubject } from "../../harness/load/load.js";
import { ALL_CALLS, CALLS } from "../../spec/calls.js";
import { allocateChunk, getSample, planesOf, setSample } from "../../spec/chunks.js";
import { ARRAY_TYPES, type ElementType, NUMERIC_ELEMENTS, type NumericElement } from "../../spec/elements.js";
import { layoutOf } from "../../spec/layouts.js";
import { offers } from "../../spec/offered.js";
import type { RingSource } from "../../spec/stage.js";
import { channelsFor, type Subject } from "../../spec/subject.js";
import { createRing, type Setup, setUp } from "../drive/setup.js";
import { openSides } from "../drive/sides.js";
import { readerFor, writerFor } from "../drive/transfers.js";
import { withId } from "../workloads.js";
import type { RingSurvey } from "./job.js";

/** The label of a variant that does the ring's own conversion of planar audio. */
const CONVERTING_VARIANT = "planar";

/** For each type, two values that no other type of its size, or a smaller one, can both hold. */
const TELLING_VALUES: Readonly<Record<NumericElement, readonly (number | bigint)[]>> = {
  float32: [0.5, -(2 ** 100)],
  float64: [0.1, -(2 ** 1000)],
  int8: [-128, 127],
  uint8: [255, 1],
  int16: [-32_768, 32_767],
  uint16: [65_535, 1],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [2 ** 32 - 1, 1],
  bigint64: [-(2n ** 63n), 2n ** 63n - 1n],
  biguint64: [2n ** 64n - 1n, 1n],
};

/** The size of all the buffers that can be reached from a handle. */
function bufferBytes(value: unknown, seen = new Set<unknown>()): number {
  if (typeof value !== "object" || value === null || seen.has(value)) return 0;
  seen.add(value);
  if (ArrayBuffer.isView(value)) return bufferBytes(value.buffer, seen);
  if (value instanceof ArrayBuffer || value instanceof SharedArrayBuffer) return value.byteLength;
  return Object.values(value).reduce((sum: number, field) => sum + bufferBytes(field, seen), 0);
}

function trialSetup(ring: Subject, element: NumericElement): Setup {
  const [channels] = channelsFor(ring, [1]);
  const work = withId({ kind: "calls", element, layout: ring.layout, channels, capacity: 1024, chunk: 2 });
  return setUp(ring, work, ring.offers.bareFrames);
}

function carries(setup: Setup, values: readonly unknown[]): boolean {
  const { shape } = setup;
  const { producer, consumer } = openSides(setup);
  const [source, chunk] = [allocateChunk(shape, values.length), allocateChunk(shape, values.length)];
  for (const [frame, value] of values.entries()) setSample(shape, source, frame, 0, value);
  writerFor(producer, setup)(source, 0, values.length);
  readerFor(consumer, setup)({ chunk, planes: planesOf(shape, chunk), frames: values.length });
  return values.every((value, frame) => getSample(shape, chunk, frame, 0) === value);
}

/**
 * Whether the adapter honours this `element` in a request. That values come through is not enough, since a ring of
 * floats converts small integers without a word: its storage has to change in size as the element does.
 */
function stores(ring: Subject, declared: NumericElement, element: NumericElement): boolean {
  try {
    const [usual, asked] = [declared, element].map((type) => bufferBytes(createRing(trialSetup(ring, type))));
    const widening = ARRAY_TYPES[element].BYTES_PER_ELEMENT - ARRAY_TYPES[declared].BYTES_PER_ELEMENT;
    const isResized = Math.sign(asked - usual) === Math.sign(widening);
    return isResized && carries(trialSetup(ring, element), TELLING_VALUES[element]);
  } catch {
    return false;
  }
}

/** A read that blocks would never return from a trial in which the write went wrong. */
const isTriable = (ring: Subject): boolean => ring.whenShort !== "block" && ring.offers.promises === undefined;

function elementsOf(ring: Subject): ElementType[] {
  const declared = ring.element;
  if (declared === "any" || layoutOf(ring).hasLengths || ring.delay || !isTriable(ring)) return [declared];
  return [declared, ...NUMERIC_ELEMENTS.filter((element) => element !== declared && stores(ring, declared, element))];
}

function callsOf(ring: Subject): string[] {
  const ofAdapter = ALL_CALLS.filter((call) => call.side === "adapter" && offers(ring, "producer", call));
  return [...new Set([...ring.offers.producer, ...ring.offers.consumer, ...ofAdapter.map(({ name }) => name)])];
}

/** The variants that carry the same data, by label. One that does not load is for `check` to report. */
async function alikeVariants(ring: Subject, source: RingSource): Promise<[string, Subject][]> {
  const alike: [string, Subject][] = [];
  for (const variant of ring.variants) {
    const other = await loadSubject({ ...source, variant }).catch(() => undefined);
    const isAlike = other && (["layout", "element", "threads"] as const).every((trait) => other[trait] === ring[trait]);
    if (isAlike) alike.push([variant, other]);
  }
  return alike;
}

/** The calls that a real-time variant leaves out, if that is how it differs. */
function realtimeWithout(ring: Subject, variants: readonly Subject[]): string[] | undefined {
  const own = callsOf(ring);
  return variants
    .filter((variant) => variant.realtime && callsOf(variant).every((call) => own.includes(call)))
    .map((variant) => own.filter((call) => !callsOf(variant).includes(call)))
    .find((left) => left.length > 0);
}

const canWait = (ring: Subject): boolean => offers(ring, "consumer", CALLS.waitFor);

/** Loads a ring, and finds out what it can be used for. */
export async function survey(source: RingSource): Promise<RingSurvey> {
  const ring = await loadSubject(source);
  const { name, threads, layout, channels, realtime } = ring;
  const variants = await alikeVariants(ring, source);
  const waiting = canWait(ring) ? undefined : variants.find(([, variant]) => canWait(variant))?.[0];
  const without = realtime
    ? undefined
    : realtimeWithout(
        ring,
        variants.map(([, variant]) => variant),
      );
  const convertsItself = !layoutOf(ring).isList && ring.variants.includes(CONVERTING_VARIANT);
  return {
    name,
    bareFrames: ring.offers.bareFrames,
    givesPromises: ring.offers.promises !== undefined,
    variantFor: { wakeup: waiting, quantum: convertsItself ? CONVERTING_VARIANT : undefined },
    profile: {
      threads,
      layout,
      elements: elementsOf(ring),
      ...(channels && { channels }),
      realtime,
      ...(without && { realtimeWithout: without }),
      ...((canWait(ring) || waiting !== undefined) && { canWait: true }),
      ...(ring.whenFull === "overwrite" && { overwrites: true }),
      isQueue: !ring.delay,
      exactCapacity: !ring.capacities && [3, 1000, 48_000].every((capacity) => ring.holds(capacity) === capacity),
      calls: callsOf(ring),
    },
  };
}
