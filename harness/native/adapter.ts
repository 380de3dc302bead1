import { relative } from "node:path";
import type { RingRequest } from "../../spec/adapter.js";
import { LARGE_TRIAL_CAPACITY } from "../../spec/clauses/overflow.js";
import type { Consumer, Producer } from "../../spec/contract.js";
import { ARRAY_TYPES, type NumericArray, type NumericElement } from "../../spec/elements.js";
import { describeThrown, InputError } from "../../spec/errors.js";
import { showValue } from "../../spec/phrases.js";
import type { NativeBuild, RingSource } from "../../spec/stage.js";
import { WatchedBuffer } from "../interleave/instrument/buffers.js";
import { ExploredSide } from "./explored-side.js";
import { functionNumber, type NativeHandle, NativeLibrary } from "./library.js";
import { ADAPTER_FUNCTIONS, type AdapterFunction } from "./mailbox.js";

/** Calls one of the adapter's functions for one side of a ring. */
type NativeCaller = (called: number, data: NumericArray | null, count: number) => number;

const EXAMPLE = '{"threads": "spsc", "element": "int32"}';
/** The only values of these traits that the adapter's functions can serve. */
const FIXED_TRAITS: Readonly<Record<string, unknown>> = { layout: "stream", ranges: false };
const [PUSH, POP, WRITE, READ, ROOM, QUEUED] = (["push", "pop", "write", "read", "room", "queued"] as const).map(
  functionNumber,
);

/** The overflow stage moves too much through a larger ring for each access to be checked. */
const LARGE_CAPACITY = 4096;

const adapters = new Map<string, object>();

function wrongTraits({ path }: RingSource, problem: string): InputError {
  return new InputError(`${relative(".", path)}: ringkit_traits ${problem}`);
}

function parseTraits(text: string, source: RingSource): Record<string, unknown> {
  let traits: unknown;
  try {
    traits = JSON.parse(text);
  } catch (error) {
    throw wrongTraits(source, `must give JSON such as ${EXAMPLE}, got ${showValue(text)}. ${describeThrown(error)}`);
  }
  if (typeof traits !== "object" || traits === null || Array.isArray(traits)) {
    throw wrongTraits(source, `must give an object such as ${EXAMPLE}, got ${showValue(traits)}.`);
  }
  const fields = traits as Record<string, unknown>;
  if (fields.element === "any")
    throw wrongTraits(source, 'must name a numeric "element", such as int32: "any" is for JavaScript.');
  if ("holds" in fields)
    throw wrongTraits(source, 'cannot give "holds". Define size_t ringkit_holds(size_t capacity).');
  for (const [trait, only] of Object.entries(FIXED_TRAITS)) {
    if ((fields[trait] ?? only) !== only)
      throw wrongTraits(
        source,
        `gives "${trait}": ${showValue(fields[trait])}, but a native ring's is always ${only}.`,
      );
  }
  return fields;
}

function callerFor(library: NativeLibrary, handle: NativeHandle, side: number): NativeCaller {
  if (WatchedBuffer.regionOf(handle.memory)) {
    const explored = new ExploredSide(library, handle, side);
    return (called, data, count) => explored.call(called, data, count);
  }
  const address = Number(handle.address);
  return (called, data, count) => library.call(handle, address, side, called, data, count);
}

/** Those of the calls whose function the adapter has. */
function offered<Side>(library: NativeLibrary, calls: Partial<Record<AdapterFunction, Side>>): Side {
  return Object.assign({}, ...ADAPTER_FUNCTIONS.map((name) => (library.has(name) ? calls[name] : {})));
}

function producerOf(library: NativeLibrary, handle: NativeHandle, index: number): Producer<never, NumericArray> {
  const call = callerFor(library, handle, 1 + index);
  const one = new ARRAY_TYPES[handle.element](1);
  // A function that the contract does not know goes on a side, so that the report names it as not checked.
  const unknown = library.build.functions.filter(
    (name) => !ADAPTER_FUNCTIONS.some((known) => name === `ringkit_${known}`),
  );
  return {
    ...Object.fromEntries(unknown.map((name) => [name, () => {}])),
    ...offered<Producer<never, NumericArray>>(library, {
      push: {
        push(value) {
          one[0] = value;
          return call(PUSH, one, 1) !== 0;
        },
      },
      write: { write: (source) => call(WRITE, source, source.length) },
      room: { available: () => call(ROOM, null, 0) },
    }),
  };
}

function consumerOf(library: NativeLibrary, handle: NativeHandle, index: number): Consumer<unknown, NumericArray> {
  const call = callerFor(library, handle, 1 + handle.producers + index);
  const one = new ARRAY_TYPES[handle.element](1);
  return offered<Consumer<unknown, NumericArray>>(library, {
    pop: { pop: () => (call(POP, one, 1) !== 0 ? one[0] : undefined) },
    read: { read: (target) => call(READ, target, target.length) },
    queued: { available: () => call(QUEUED, null, 0) },
  });
}

function adapterOf(source: RingSource, build: NativeBuild): object {
  const library = new NativeLibrary(build, source, source.stage === "stress");
  const forLarge = source.stage === "overflow" ? new NativeLibrary(build, source, true) : library;
  const makerOf = ({ isOptimised }: NativeHandle): NativeLibrary => (isOptimised ? forLarge : library);
  const held = new Map<number, number>();
  const holds = (capacity: number): number =>
    held.get(capacity) ?? (held.set(capacity, library.holds(capacity)).get(capacity) as number);
  const traits = parseTraits(library.traits(), source);
  if (traits.threads === "none") for (const each of [library, forLarge]) each.useOneThread();
  return {
    ...traits,
    ...(library.has("destroy") && { destroyRing: (handle: NativeHandle) => makerOf(handle).destroy(handle) }),
    ...(library.has("holds") && { holds }),
    createRing({ capacity, element, producers, consumers }: RingRequest) {
      if (element !== (traits.element ?? "float32")) throw new TypeError(`The ring was not compiled for ${element}.`);
      // The trial of a large capacity is short, and must survive a ring that overruns its storage or never returns.
      return (capacity > LARGE_CAPACITY && capacity !== LARGE_TRIAL_CAPACITY ? forLarge : library).create(
        capacity,
        element as NumericElement,
        producers,
        consumers,
      );
    },
    attachProducer: (handle: NativeHandle, index = 0) => producerOf(makerOf(handle), handle, index),
    attachConsumer: (handle: NativeHandle, index = 0) => consumerOf(makerOf(handle), handle, index),
  };
}

/** A compiled ring as the adapter that a JavaScript module would export. A thread loads each build once. */
export function nativeAdapter(source: RingSource, build: NativeBuild): object {
  const key = `${source.stage} ${build.instrumented}`;
  if (!adapters.has(key)) adapters.set(key, adapterOf(source, build));
  return adapters.get(key) as object;
}
