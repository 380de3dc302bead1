import { loadSubject } from "../../harness/load/load.js";
import { allocateChunk, getSample, lanesOf, setSample } from "../../spec/chunks.js";
import { ARRAY_TYPES, type ElementType, NUMERIC_ELEMENTS, type NumericElement } from "../../spec/elements.js";
import type { RingSource } from "../../spec/stage.js";
import { channelsFor, type Subject } from "../../spec/subject.js";
import { createRing, type Setup, setUp } from "../drive/setup.js";
import { openSides } from "../drive/sides.js";
import { readerFor, writerFor } from "../drive/transfers.js";
import { withId } from "../workloads.js";
import type { Survey } from "./job.js";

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
  readerFor(consumer, setup)({ chunk, planes: lanesOf(shape, chunk), frames: values.length });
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

function elementsOf(ring: Subject): ElementType[] {
  const declared = ring.element;
  if (declared === "any" || ring.layout === "messages" || ring.delay) return [declared];
  return [declared, ...NUMERIC_ELEMENTS.filter((element) => element !== declared && stores(ring, declared, element))];
}

/** Loads a ring, and finds out what it can be used for. */
export async function survey(source: RingSource): Promise<Survey> {
  const ring = await loadSubject(source);
  const { name, threads, layout, channels, realtime, offers } = ring;
  const whileIdle = (["copyRing", "resizeRing"] as const).filter((call) => ring[call]);
  return {
    name,
    bareFrames: offers.bareFrames,
    hasPlanarVariant: layout !== "planar" && ring.variants.includes("planar"),
    profile: {
      threads,
      layout,
      elements: elementsOf(ring),
      ...(channels && { channels }),
      realtime,
      isQueue: !ring.delay,
      exactCapacity: !ring.capacities && [3, 1000, 48_000].every((capacity) => ring.holds(capacity) === capacity),
      calls: [...new Set([...offers.producer, ...offers.consumer, ...whileIdle])],
    },
  };
}
