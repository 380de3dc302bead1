// Ways to set the rings up that their own adapters leave out, each of which reaches other code.
import broadcastAdapter from "../../impls/adapters/broadcast.adapter.js";
import countedAdapter from "../../impls/adapters/counted.adapter.js";
import delayLineAdapter from "../../impls/adapters/delay-line.adapter.js";
import framesAdapter from "../../impls/adapters/frames.adapter.js";
import lockedAdapter from "../../impls/adapters/locked.adapter.js";
import slicesAdapter from "../../impls/adapters/slices.adapter.js";
import { createRing } from "../../impls/slices.js";
import type { RingRequest } from "../../spec/adapter.js";
import { NUMERIC_ELEMENTS, type NumericElement } from "../../spec/elements.js";

type AnyCall = (...given: unknown[]) => unknown;
type Attach = (handle: unknown, index?: number) => Record<string, AnyCall>;
type Sides = Record<"attachProducer" | "attachConsumer", Attach>;
type BuiltIn = [owner: object, name: string, replacement?: unknown];

/** The set-ups mix the parts of different rings, so handles and calls lose their own types here. */
interface MixedAdapter extends Sides {
  readonly [field: string]: unknown;
  readonly variants: Record<string, MixedAdapter>;
  createRing(request: object): unknown;
}

const [broadcast, counted, delayLine, frames, locked, slices] = [
  broadcastAdapter,
  countedAdapter,
  delayLineAdapter,
  framesAdapter,
  lockedAdapter,
  slicesAdapter,
] as unknown as MixedAdapter[];

const OTHER_TYPES = NUMERIC_ELEMENTS.filter((element) => element !== "float32");

/** Each element type that a thread uses gets the next copying loop, so float32 gets the one after these. */
const afterOthers = (count: number) => ({
  createRing(request: RingRequest) {
    for (const element of OTHER_TYPES.slice(0, count)) {
      slices.attachProducer(slices.createRing({ capacity: 1, element }));
    }
    return slices.createRing(request);
  },
});

const RING_FIELDS = [
  "createRing",
  "attachProducer",
  "attachConsumer",
  "copyRing",
  "resizeRing",
  "holds",
  "releaseEvery",
];
/** What turns the `slices` adapter into that of another ring. */
const functionsOf = (adapter: MixedAdapter) => ({
  ...Object.fromEntries(RING_FIELDS.map((name) => [name, adapter[name]])),
  realtime: false,
});

const unshared = (adapter: MixedAdapter) => ({
  ...functionsOf(adapter),
  threads: "none",
  createRing: (request: RingRequest) => adapter.variants.signals.createRing({ ...request, shared: false }),
});

/** A new side makes each call, and has to carry on where the last one left the ring. */
function rejoining(attach: Attach, calls: string[]): Attach {
  const anew = (handle: unknown, index: number | undefined, name: string): [string, AnyCall] => [
    name,
    (...given) => attach(handle, index)[name](...given),
  ];
  return (handle, index) =>
    Object.fromEntries(calls.filter((name) => name in attach(handle, index)).map((name) => anew(handle, index, name)));
}

const rejoiningSides = ({ attachProducer, attachConsumer }: Sides) => ({
  capacities: [1, 2, 3, 4, 7],
  attachProducer: rejoining(attachProducer, ["write", "available", "flush", "close", "peerClosed"]),
  attachConsumer: rejoining(attachConsumer, ["read", "available", "leave", "close", "peerClosed"]),
});

/** Names each call, as an adapter that is written by hand does, so one that the ring has lost is missed. */
const naming =
  (attach: Attach, calls: string[]): Attach =>
  (handle) => {
    const side = attach(handle);
    return Object.fromEntries(calls.map((name) => [name, (...given: unknown[]) => side[name](...given)]));
  };
const SIGNAL_CALLS = ["available", "waitFor", "waitForAsync", "close", "peerClosed"];

const refuseToWait = () => {
  throw new TypeError("Atomics.wait cannot be called in this context");
};

function withReplaced(replacements: BuiltIn[], call: AnyCall): AnyCall {
  return (...given) => {
    const originals = replacements.map(([owner, name]) => Object.getOwnPropertyDescriptor(owner, name));
    for (const [owner, name, value] of replacements) Object.defineProperty(owner, name, { value, configurable: true });
    try {
      return call(...given);
    } finally {
      replacements.forEach(([owner, name], index) =>
        Object.defineProperty(owner, name, originals[index] as PropertyDescriptor),
      );
    }
  };
}

/** An adapter whose sides find some built-ins replaced for as long as a call runs without awaiting. */
function duringCalls(adapter: Sides, replacements: BuiltIn[], ...leftOut: string[]): Sides {
  const attaching =
    (attach: Attach): Attach =>
    (handle, index) => {
      const side = attach(handle, index);
      const names = PLATFORM_CALLS.filter((name) => name in side && !leftOut.includes(name));
      return Object.fromEntries(names.map((name) => [name, withReplaced(replacements, side[name].bind(side))]));
    };
  return { attachProducer: attaching(adapter.attachProducer), attachConsumer: attaching(adapter.attachConsumer) };
}
const PLATFORM_CALLS = ["write", "read", "timedOut", ...SIGNAL_CALLS];

/** The signalling ring in a thread that lacks some built-ins, from when a side attaches. No stage needs them there. */
function lacking(...missing: BuiltIn[]) {
  const attaching =
    (attach: Attach): Attach =>
    (handle) => {
      for (const [owner, name] of missing) Reflect.set(owner, name, undefined);
      return attach(handle);
    };
  return {
    ...slices.variants.signals,
    attachProducer: attaching(slices.attachProducer),
    attachConsumer: attaching(slices.attachConsumer),
    realtime: false,
  };
}

/** Frames of one channel in their other form, as arrays. */
const monoArrays: Sides = {
  attachProducer(handle) {
    const producer = frames.attachProducer(handle);
    return { push: (sample) => producer.push(Float32Array.of(sample as number)) };
  },
  attachConsumer(handle) {
    const consumer = frames.attachConsumer(handle);
    return { pop: () => (consumer.pop(new Float32Array(1)) as Float32Array | undefined)?.[0] };
  },
};

export default {
  ...slices,
  variants: {
    uint8: { element: "uint8" },
    bigint64: { element: "bigint64" },
    unshared: unshared(slices),
    "unshared-count": unshared(counted),
    "wait-only": {
      createRing: (request: RingRequest & { element: NumericElement }) => createRing({ ...request, wait: true }),
    },
    // Storage this long has no views of the smallest size.
    large: { capacities: [140_000] },
    mono: functionsOf(frames),
    "mono-arrays": { ...functionsOf(frames), ...monoArrays, ranges: false },
    named: {
      ...slices.variants.signals,
      attachProducer: naming(slices.attachProducer, ["write", "flush", ...SIGNAL_CALLS]),
      attachConsumer: naming(slices.attachConsumer, ["read", ...SIGNAL_CALLS]),
    },
    "no-async-wait": lacking([Atomics, "waitAsync"]),
    "no-intervals": lacking([globalThis, "setInterval"], [globalThis, "clearInterval"]),
    "no-performance": {
      ...slices.variants.signals,
      ...duringCalls(slices, [[globalThis, "performance", undefined]], "waitForAsync"),
      realtime: false,
    },
    "no-blocking-wait": {
      ...functionsOf(locked),
      ...duringCalls(locked, [[Atomics, "wait", refuseToWait]]),
    },
    "no-shared-memory": {
      ...delayLine,
      variants: undefined,
      createRing: withReplaced([[globalThis, "SharedArrayBuffer"]], delayLine.createRing as AnyCall),
    },
    rejoining: { ...slices.variants.signals, ...rejoiningSides(slices), realtime: false },
    "rejoining-broadcast": { ...functionsOf(broadcast), ...rejoiningSides(broadcast), threads: "broadcast" },
    "lone-reader": { ...functionsOf(broadcast), attachConsumer: (handle: unknown) => broadcast.attachConsumer(handle) },
    ...Object.fromEntries(OTHER_TYPES.map((_, index) => [`loop-${index + 1}`, afterOthers(index + 1)])),
  },
};
