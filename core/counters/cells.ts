import { range } from "../sizes.js";
import { Counter, type CounterCell, wholeNumber } from "./counter.js";
import type { StatePath, StateSnapshot } from "./snapshot.js";

/** One way to read bytes as a number. Signedness needs no entry: the bytes move the same either way. */
interface Encoding {
  readonly type: "BigUint64" | "Float64" | "Uint32" | "Float32" | "Uint16" | "Uint8";
  readonly bytes: number;
  readonly isAligned: boolean;
  readonly isLittleEndian: boolean;
}

/** Widest first: a counter taken for wider than it is will be seen to wrap, but one taken for narrower would be cut. */
const ENCODINGS: readonly Encoding[] = (
  [
    ["BigUint64", 8, true],
    ["Float64", 8, true],
    ["Uint32", 4, true],
    ["Float32", 4, true],
    ["Float64", 8, false],
    ["BigUint64", 8, false],
    ["Uint32", 4, false],
    ["Uint16", 2, false],
    ["Uint8", 1, true],
  ] as const
).flatMap(([type, bytes, isAligned]) =>
  [true, false].map((isLittleEndian) => ({ type, bytes, isAligned, isLittleEndian })),
);

const LARGEST_HEADER = 256;

function memoryCell(path: StatePath, offset: number, { type, isLittleEndian }: Encoding): CounterCell {
  const read = (buffer: unknown): bigint | undefined =>
    buffer ? wholeNumber(new DataView(buffer as ArrayBuffer)[`get${type}`](offset, isLittleEndian)) : undefined;
  return {
    name: `the counter at byte ${offset} of ${shortName(path)}`,
    path,
    isInMemory: true,
    has64Bits: type === "BigUint64",
    valueIn: ({ memories }) => read(memories.get(path.name)?.bytes.buffer),
    accessorIn(access) {
      const buffer = access.objectAt(path) as ArrayBuffer | undefined;
      const set = (value: bigint): void => {
        const view = new DataView(buffer as ArrayBuffer);
        if (type === "BigUint64") view.setBigUint64(offset, value, isLittleEndian);
        else view[`set${type}`](offset, Number(value), isLittleEndian);
      };
      return buffer && { get: () => read(buffer), set };
    },
  };
}

function numberCell(path: StatePath, isBig: boolean): CounterCell {
  return {
    name: shortName(path),
    path,
    valueIn: ({ numbers }) => wholeNumber(numbers.get(path.name)?.value),
    accessorIn(access) {
      // The object that has a field may be replaced as the ring runs, so it is looked for each time.
      const set = (value: bigint): void => access.accessorAt(path)?.set(isBig ? value : Number(value));
      return access.accessorAt(path) && { get: () => wholeNumber(access.accessorAt(path)?.get()), set };
    },
  };
}

function falling(cell: CounterCell): CounterCell {
  const flipped = (value: bigint | undefined): bigint | undefined => (value === undefined ? value : ~value);
  return {
    ...cell,
    isFalling: true,
    valueIn: (snapshot) => flipped(cell.valueIn(snapshot)),
    accessorIn(access) {
      const plain = cell.accessorIn(access);
      return plain && { get: () => flipped(plain.get()), set: (value) => plain.set(~value) };
    },
  };
}

/** From the last closure on, where a path leads through any: the user knows a variable by its own name. */
function shortName({ name }: StatePath): string {
  return name.replace(/\.\(.*\)/, "").replace(/^.*\[\[(closure|module)[^.]*\./, "");
}

/** What changes in a ring from lap to lap. */
export interface StateChanges {
  readonly counters: Counter[];
  /** The names of what never comes back to an earlier value, and cannot be moved. */
  readonly unmovable: string[];
}

/** The snapshots of one ring at the ends of some laps. */
export interface WatchedLaps {
  readonly laps: readonly bigint[];
  /** How many of them, from the first on, follow each other. */
  readonly successive: number;
  readonly snapshots: readonly StateSnapshot[];
  /** Another ring at the first of those laps. Its data is not all zeros, and so shows where the slots are. */
  readonly withData?: StateSnapshot;
  readonly foreign?: { has(byte: number): boolean };
  /** A larger step than this means that bytes were read in the wrong way. */
  readonly largestStep: bigint;
}

/** Whether a series went through several values, never back to one that it had left, and has not come to rest. */
function keepsChanging(series: readonly unknown[]): boolean {
  const visits = series.filter((value, index) => index === 0 || !Object.is(value, series[index - 1]));
  return visits.length > 2 && new Set(visits).size === visits.length && series.at(-1) !== series.at(-2);
}

/** Whether a series goes up and down among small whole numbers, as an index or a cached amount does. */
function staysLow(series: readonly (number | bigint | undefined)[], most: number): boolean {
  const values = series.map((value) => Math.abs(Number(value)));
  const steps = new Set(values.slice(1).map((value, index) => Math.sign(value - values[index])));
  return steps.has(1) && steps.has(-1) && values.every((value) => Number.isInteger(value) && value <= most);
}

/** Whether every number of this name goes up and down, and never above `most`. */
export function isBounded(name: string, snapshots: readonly StateSnapshot[], most: number): boolean {
  const named = [...snapshots[0].numbers].filter(([, { path }]) => shortName(path) === name);
  return (
    named.length > 0 &&
    named.every(([key]) =>
      staysLow(
        snapshots.map(({ numbers }) => numbers.get(key)?.value),
        most,
      ),
    )
  );
}

/** A cell as a counter, and whether its law foretells every lap that was watched. If not, a wrap may yet explain it. */
function fit(cell: CounterCell, watched: WatchedLaps): { counter: Counter; isCertain: boolean } | undefined {
  const { laps, successive, snapshots } = watched;
  const values = snapshots.map((snapshot) => cell.valueIn(snapshot));
  const counter = Counter.fit(cell, laps[0], values.slice(0, successive));
  const isCertain = values.every((value, index) => value === counter?.valueAt(laps[index]));
  // An index that is watched over laps which are not its own falls too, for a while.
  if (cell.isFalling) return counter && isCertain && !counter.wrap ? { counter, isCertain } : undefined;
  return counter ? { counter, isCertain } : fit(falling(cell), watched);
}

export function findChanges(watched: WatchedLaps): StateChanges {
  const changes: StateChanges = { counters: [], unmovable: [] };
  const { snapshots } = watched;
  for (const [name, { path, value }] of snapshots[0].numbers) {
    const series = snapshots.map(({ numbers }) => numbers.get(name)?.value);
    if (series.every((other) => other === value)) continue;
    const cell = numberCell(path, typeof value === "bigint");
    const counter = fit(cell, watched)?.counter;
    if (counter && path.kind !== "fixed") changes.counters.push(counter);
    else if (keepsChanging(series) && !staysLow(series, Number(watched.largestStep) / 4))
      changes.unmovable.push(cell.name);
  }
  for (const [name, { path, buffer, bytes }] of snapshots[0].memories) {
    const series = snapshots.map(({ memories }) => memories.get(name)?.bytes);
    const isComparable = series.every((other) => other?.length === bytes.length);
    // A large buffer that gets replaced holds data, and whatever else its allocator left in it.
    const isReplaced = snapshots.some(({ memories }) => memories.get(name)?.buffer !== buffer);
    if (isComparable && isReplaced && bytes.length > LARGEST_HEADER) continue;
    if (isComparable) addMemoryChanges(changes, path, series as Uint8Array[], watched);
    else changes.unmovable.push(shortName(path));
  }
  return changes;
}

/** The offsets of the bytes that are not the same throughout. */
export function changedBytes(series: readonly Uint8Array[]): number[] {
  const [first, ...later] = series;
  const others = later.filter((other) => typeof Buffer !== "function" || Buffer.compare(first, other) !== 0);
  const isChanged = new Uint8Array(others.length > 0 ? first.length : 0);
  for (const other of others) for (let at = 0; at < first.length; at++) isChanged[at] |= first[at] ^ other[at];
  const offsets: number[] = [];
  for (let at = 0; at < isChanged.length; at++) if (isChanged[at] !== 0) offsets.push(at);
  return offsets;
}

/** The likeliest way to read a byte as part of a counter whose bytes are all free, and where that counter ends. */
function counterOver(
  path: StatePath,
  byte: number,
  isFree: (byte: number) => boolean,
  watched: WatchedLaps,
): [Counter, number] | undefined {
  let first: [Counter, number] | undefined;
  for (const encoding of ENCODINGS) {
    const { bytes, isAligned } = encoding;
    for (let offset = byte; offset > byte - bytes; offset--) {
      if ((isAligned && offset % bytes !== 0) || !range(offset, offset + bytes - 1).every(isFree)) continue;
      const found = fit(memoryCell(path, offset, encoding), watched);
      if (!found || found.counter.step > watched.largestStep) continue;
      if (found.isCertain) return [found.counter, offset + bytes];
      first ??= [found.counter, offset + bytes];
    }
  }
  return first;
}

function addMemoryChanges(
  changes: StateChanges,
  path: StatePath,
  series: readonly Uint8Array[],
  watched: WatchedLaps,
): void {
  const [first] = series;
  const withData = watched.withData?.memories.get(path.name)?.bytes ?? first;
  let claimedUpTo = 0;
  // A slot beside a counter is zero while it is watched, and would pass for the counter's upper bytes.
  const isSlot = (at: number): boolean =>
    withData[at] !== first[at] && series.every((bytes) => bytes[at] === first[at]);
  const isFree = (at: number): boolean =>
    at >= claimedUpTo && at < first.length && !isSlot(at) && !watched.foreign?.has(at);
  for (const byte of changedBytes(series)) {
    if (byte < claimedUpTo) continue;
    const found = counterOver(path, byte, isFree, watched);
    if (found) {
      changes.counters.push(found[0]);
      claimedUpTo = found[1];
    } else if (keepsChanging(series.map((bytes) => bytes.subarray(byte, byte - (byte % 4) + 4).join()))) {
      changes.unmovable.push(`byte ${byte} of ${shortName(path)}`);
      claimedUpTo = byte - (byte % 4) + 4;
    }
  }
}

/** How many numbers and four-byte words differ between two snapshots of a ring. */
export function countDifferences(before: StateSnapshot, after: StateSnapshot): number {
  let count = 0;
  for (const [name, { value }] of before.numbers) if (!Object.is(after.numbers.get(name)?.value, value)) count++;
  for (const [name, { bytes }] of before.memories) {
    const later = after.memories.get(name)?.bytes ?? bytes;
    for (let at = 0; at < bytes.length; at++) {
      if (bytes[at] === (later[at] ?? 0)) continue;
      count++;
      at |= 3;
    }
  }
  return count;
}
