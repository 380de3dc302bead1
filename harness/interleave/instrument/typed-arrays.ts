import { ARRAY_TYPES } from "../../../spec/elements.js";
import { WatchedBuffer } from "./buffers.js";
import { type Footprint, inBulk, knownLength, position, type ElementSpan, wholeOffset } from "./bulk.js";
import type { BuiltIn, Patches } from "./patch.js";
import { watchedView } from "./views.js";

const VIEW_CLASSES = [
  ...Object.values(ARRAY_TYPES).map(({ name }) => name),
  "Uint8ClampedArray",
  "Float16Array",
  "DataView",
];
const TYPED_ARRAY: object = Object.getPrototypeOf(Uint8Array.prototype);

/** Array's own versions of these do the same, one element at a time, which the proxy sees. */
const BY_ELEMENT = [
  "at",
  "entries",
  "every",
  "find",
  "findIndex",
  "findLast",
  "findLastIndex",
  "forEach",
  "includes",
  "indexOf",
  "join",
  "keys",
  "lastIndexOf",
  "reduce",
  "reduceRight",
  "some",
  "toLocaleString",
  "values",
  Symbol.iterator,
];

function between(self: Uint8Array, from: unknown, to: unknown): [Uint8Array, number, number] {
  return [self, position(self, from, 0), position(self, to, knownLength(self))];
}

function copiedWithin(self: Uint8Array, [target, from, to]: unknown[]): { source: ElementSpan; target: ElementSpan } {
  const [, start, end] = between(self, from, to);
  const at = position(self, target, 0);
  const count = Math.min(end - start, knownLength(self) - at);
  return { source: [self, start, start + count], target: [self, at, at + count] };
}

const READS_ALL: Footprint<Uint8Array> = { reads: (self) => [[self]] };
const REORDERS: Footprint<Uint8Array> = { ...READS_ALL, writes: (self) => [self] };

const IN_BULK: Readonly<Record<string, Footprint<Uint8Array>>> = {
  set: {
    reads: (_, [source]) => [[source]],
    writes: (self, [source, offset]) => [
      self,
      wholeOffset(offset),
      wholeOffset(offset) + wholeOffset(knownLength(source)),
    ],
  },
  slice: { reads: (self, [from, to]) => [between(self, from, to)] },
  fill: { writes: (self, [, from, to]) => between(self, from, to) },
  copyWithin: {
    reads: (self, args) => [copiedWithin(self, args).source],
    writes: (self, args) => copiedWithin(self, args).target,
  },
  filter: READS_ALL,
  map: READS_ALL,
  toReversed: READS_ALL,
  toSorted: READS_ALL,
  with: READS_ALL,
  reverse: REORDERS,
  sort: REORDERS,
};

function construct(args: unknown[], make: (args: unknown[]) => object): object {
  const region = WatchedBuffer.regionOf(args[0]);
  if (!region) return make(args);
  const [buffer, followsLength] = [args[0] as WatchedBuffer, args[2] === undefined];
  const real = make([region.real, ...args.slice(1)]) as ArrayBufferView;
  WatchedBuffer.checkReach(buffer, real.byteOffset + (followsLength ? 0 : real.byteLength));
  return WatchedBuffer.watch(buffer, real, followsLength);
}

function subarray(original: BuiltIn): BuiltIn {
  return function (this: Uint8Array, from?: number, to?: number): unknown {
    const view = watchedView(this);
    if (!view) return original.call(this, from, to);
    view.present?.();
    const [, start, end] = between(this, from, to);
    const Species = Reflect.get(this.constructor, Symbol.species) as Uint8ArrayConstructor;
    const offset = this.byteOffset + start * view.width;
    if (view.present && to === undefined) return new Species(this.buffer, offset);
    return new Species(this.buffer, offset, Math.max(0, end - start));
  };
}

function instrumentDataView(patches: Patches): void {
  for (const name of Object.getOwnPropertyNames(DataView.prototype)) {
    const [, verb, bits] = /^(get|set)\D+(\d+)$/.exec(name) ?? [];
    const span = (self: DataView, [offset]: unknown[]): ElementSpan => [
      self,
      wholeOffset(offset),
      wholeOffset(offset) + Number(bits) / 8,
    ];
    if (verb === "get")
      patches.wrap(DataView.prototype, name, inBulk<DataView>({ reads: (...call) => [span(...call)] }));
    if (verb === "set") patches.wrap(DataView.prototype, name, inBulk({ writes: span }));
  }
}

/** Makes typed arrays and DataViews work on watched buffers. */
export function instrumentTypedArrays(patches: Patches): void {
  for (const name of VIEW_CLASSES) patches.wrapClass(globalThis, name, construct);
  for (const [name, footprint] of Object.entries(IN_BULK)) patches.wrap(TYPED_ARRAY, name, inBulk(footprint));
  for (const name of BY_ELEMENT) {
    const generic = Reflect.get(Array.prototype, name) as BuiltIn;
    patches.wrap(TYPED_ARRAY, name, (original) => {
      return function (this: unknown, ...args: unknown[]): unknown {
        return (watchedView(this) ? generic : original).apply(this, args);
      };
    });
  }
  patches.wrap(TYPED_ARRAY, "subarray", subarray);
  patches.wrap(ArrayBuffer, "isView", (original) => (value) => original(watchedView(value)?.real ?? value));
  instrumentDataView(patches);
}
