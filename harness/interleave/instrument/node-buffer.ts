import { types } from "node:util";
import { WatchedBuffer } from "./buffers.js";
import { type Footprint, inBulk, position, type ElementSpan, wholeOffset } from "./bulk.js";
import type { BuiltIn, Patches } from "./patch.js";
import { unwrap, watchedView, watchPart, watchView } from "./views.js";

/** Buffer's methods let an encoding take the place of a position. */
function numeric(given: unknown): number | undefined {
  return typeof given === "number" ? given : undefined;
}

function copied(
  self: Buffer,
  [target, at = 0, from = 0, to = self.length]: [Buffer, ...number[]],
): [ElementSpan, ElementSpan] {
  const count = Math.min(Math.min(to, self.length) - from, target.length - at);
  return [
    [self, from, from + count],
    [target, at, at + count],
  ];
}

const SWAPS: Footprint<Buffer> = { reads: (self) => [[self]], writes: (self) => [self] };
/** How far a search reads is known only from its result. */
const SEARCHES: Footprint<Buffer> = {
  hasRead: (self, [sought, from], found) => {
    const length = typeof sought === "number" ? 1 : Buffer.byteLength(sought);
    return [self, position(self, numeric(from), 0), found < 0 ? self.length : found + length];
  },
};
const READS_ARGUMENTS: Footprint<unknown> = { reads: (_, args) => args.map((value) => [value]) };

/** Those that reach native code. The rest, such as `readUInt32LE`, index the buffer, which the proxy sees. */
const METHODS: Readonly<Record<string, Footprint<Buffer>>> = {
  copy: {
    reads: (self, args) => [copied(self, args as [Buffer])[0]],
    writes: (self, args) => copied(self, args as [Buffer])[1],
  },
  fill: { reads: (_, [value]) => [[value]], writes: (self, [, from, to]) => [self, numeric(from), numeric(to)] },
  write: { writes: (self, [, at], written) => [self, numeric(at), (numeric(at) ?? 0) + written] },
  toString: { reads: (self: Buffer, [, from, to]: number[]): ElementSpan[] => [[self, from, to]] },
  equals: { reads: (self, [other]) => [[self], [other]] },
  compare: {
    reads: (self, [other, otherFrom, otherTo, from, to]) => [
      [self, from, to],
      [other, otherFrom, otherTo],
    ],
  },
  indexOf: SEARCHES,
  swap16: SWAPS,
  swap32: SWAPS,
  swap64: SWAPS,
};

function cutting(original: BuiltIn): BuiltIn {
  return function (this: Buffer, ...args: unknown[]): Buffer {
    const whole = watchedView(this);
    return whole ? watchPart(original.apply(whole.real, args), whole) : original.apply(this, args);
  };
}

function from(original: BuiltIn): BuiltIn {
  return (source: object, ...rest: unknown[]): Buffer => {
    const region = WatchedBuffer.regionOf(source);
    if (!region) return original(source, ...rest);
    const [offset, length = (source as WatchedBuffer).byteLength - wholeOffset(offset)] = rest;
    return watchView(original(region.real, offset, length), source, region);
  };
}

function concat(original: BuiltIn): BuiltIn {
  const privateCopy = (part: Uint8Array): Uint8Array => (watchedView(part) ? Uint8Array.from(part) : part);
  return (parts: Uint8Array[], length?: number): Buffer =>
    original(Array.isArray(parts) ? parts.map(privateCopy) : parts, length);
}

/** Makes Node's Buffer, the text codecs and `util.types` work on watched memory. */
export function instrumentNodeBuffer(patches: Patches): void {
  for (const [name, footprint] of Object.entries(METHODS)) patches.wrap(Buffer.prototype, name, inBulk(footprint));
  for (const name of ["slice", "subarray"]) patches.wrap(Buffer.prototype, name, cutting);
  patches.wrap(Buffer, "from", from);
  patches.wrap(Buffer, "concat", concat);
  patches.wrap(Buffer, "compare", inBulk(READS_ARGUMENTS));
  patches.wrap(Buffer, "byteLength", inBulk({}));
  patches.wrap(TextDecoder.prototype, "decode", inBulk(READS_ARGUMENTS));
  patches.wrap(
    TextEncoder.prototype,
    "encodeInto",
    inBulk({ writes: (_, [, target], done) => [target, 0, done.written] }),
  );
  for (const name of Object.keys(types).filter((test) => /Array|View/.test(test))) {
    patches.wrap(types, name, (original) => (value) => original(WatchedBuffer.regionOf(value)?.real ?? unwrap(value)));
  }
}
