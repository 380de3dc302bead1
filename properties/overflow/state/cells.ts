import { type Cell, Counter, type Follow, wholeNumber } from "./counter.js";
import type { Path, Snapshot } from "./snapshot.js";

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

function decode(view: DataView, offset: number, { type, isLittleEndian }: Encoding): bigint | undefined {
  return wholeNumber(view[`get${type}`](offset, isLittleEndian));
}

function memoryCell(path: Path, offset: number, encoding: Encoding): Cell {
  const { type, isLittleEndian } = encoding;
  const viewIn = (follow: Follow): DataView => new DataView(follow(path) as ArrayBuffer);
  return {
    name: `the counter at byte ${offset} of ${shortName(path)}`,
    read: (follow) => decode(viewIn(follow), offset, encoding),
    write(follow, value) {
      if (type === "BigUint64") viewIn(follow).setBigUint64(offset, value, isLittleEndian);
      else viewIn(follow)[`set${type}`](offset, Number(value), isLittleEndian);
    },
  };
}

function fieldCell(path: Path, isBig: boolean): Cell {
  return {
    name: shortName(path),
    read: (follow) => wholeNumber(Reflect.get(Object(follow(path.parent)), path.key)),
    write: (follow, value) => void Reflect.set(Object(follow(path.parent)), path.key, isBig ? value : Number(value)),
  };
}

/** From the last closure on, where a path leads through any: the user knows a variable by its own name. */
function shortName({ name }: Path): string {
  return name.replace(/^.*\]\]\./, "");
}

/** What changes in a ring from lap to lap. */
export interface Changes {
  readonly counters: Counter[];
  /** The names of what never comes back to an earlier value, and cannot be moved. */
  readonly unmovable: string[];
}

/** The snapshots of one ring at the ends of some laps. */
export interface Watch {
  readonly laps: readonly bigint[];
  /** How many of them, from the first on, follow each other. */
  readonly successive: number;
  readonly snapshots: readonly Snapshot[];
  /** A larger step than this means that bytes were read in the wrong way. */
  readonly largestStep: bigint;
}

/** Whether a series went through several values, never back to one that it had left, and has not come to rest. */
function keepsChanging(series: readonly unknown[]): boolean {
  const visits = series.filter((value, index) => index === 0 || !Object.is(value, series[index - 1]));
  return visits.length > 2 && new Set(visits).size === visits.length && series.at(-1) !== series.at(-2);
}

function fit(cell: Cell, values: readonly (bigint | undefined)[], { laps, successive }: Watch): Counter | undefined {
  return Counter.fit(cell, laps[0], values.slice(0, successive));
}

export function findChanges(watch: Watch): Changes {
  const changes: Changes = { counters: [], unmovable: [] };
  const [first] = watch.snapshots;
  for (const [name, { path, value }] of first.numbers) {
    const series = watch.snapshots.map((snapshot) => snapshot.numbers.get(name)?.value);
    if (series.every((other) => other === value)) continue;
    const cell = fieldCell(path, typeof value === "bigint");
    const counter = path.isHidden ? undefined : fit(cell, series.map(wholeNumber), watch);
    if (counter) changes.counters.push(counter);
    else if (keepsChanging(series)) changes.unmovable.push(cell.name);
  }
  for (const [name, { path, bytes }] of first.memories) {
    const series = watch.snapshots.map((snapshot) => snapshot.memories.get(name)?.bytes);
    const isComparable = series.every((other) => other?.length === bytes.length);
    if (isComparable) addMemoryChanges(changes, path, series as Uint8Array[], watch);
    else changes.unmovable.push(shortName(path));
  }
  return changes;
}

/** The offsets of the bytes that are not the same throughout. */
function changedBytes(series: readonly Uint8Array[]): number[] {
  const [first] = series;
  const others = series.filter((other) => Buffer.compare(first, other) !== 0);
  const isChanged = new Uint8Array(others.length > 0 ? first.length : 0);
  for (const other of others) for (let at = 0; at < first.length; at++) isChanged[at] |= first[at] ^ other[at];
  const offsets: number[] = [];
  for (let at = 0; at < isChanged.length; at++) if (isChanged[at] !== 0) offsets.push(at);
  return offsets;
}

/** Some bytes, taken for a counter. */
interface Reading {
  readonly counter: Counter;
  /** The offset of the byte after it. */
  readonly end: number;
  readonly isCertain: boolean;
}

/** Every way to read a byte as part of a counter that starts at `least` or later. */
function* countersOver(
  path: Path,
  views: readonly DataView[],
  byte: number,
  least: number,
  watch: Watch,
): Iterable<Reading> {
  for (const encoding of ENCODINGS) {
    const { bytes, isAligned } = encoding;
    for (let offset = byte; offset > byte - bytes && offset >= least; offset--) {
      if (offset + bytes > views[0].byteLength || (isAligned && offset % bytes !== 0)) continue;
      const values = views.map((view) => decode(view, offset, encoding));
      const counter = fit(memoryCell(path, offset, encoding), values, watch);
      if (!counter || counter.step > watch.largestStep) continue;
      const isCertain = values.every((value, index) => value === counter.valueAt(watch.laps[index]));
      yield { counter, end: offset + bytes, isCertain };
    }
  }
}

/** The first that predicts every lap that was watched, or else the first: a wrap may yet explain it. */
function likeliest(readings: Iterable<Reading>): Reading | undefined {
  let first: Reading | undefined;
  for (const reading of readings) {
    if (reading.isCertain) return reading;
    first ??= reading;
  }
  return first;
}

function addMemoryChanges(changes: Changes, path: Path, series: readonly Uint8Array[], watch: Watch): void {
  const views = series.map(({ buffer }) => new DataView(buffer));
  let claimedUpTo = 0;
  for (const byte of changedBytes(series)) {
    if (byte < claimedUpTo) continue;
    const reading = likeliest(countersOver(path, views, byte, claimedUpTo, watch));
    if (reading) {
      changes.counters.push(reading.counter);
      claimedUpTo = reading.end;
    } else if (keepsChanging(series.map((bytes) => bytes.subarray(byte, byte - (byte % 4) + 4).join()))) {
      changes.unmovable.push(`byte ${byte} of ${shortName(path)}`);
    }
  }
}

/** How many numbers and four-byte words differ between two snapshots of a ring. */
export function countDifferences(before: Snapshot, after: Snapshot): number {
  let count = 0;
  for (const [name, { value }] of before.numbers) if (!Object.is(after.numbers.get(name)?.value, value)) count++;
  for (const [name, { bytes }] of before.memories) {
    const later = after.memories.get(name)?.bytes ?? bytes;
    count += new Set(changedBytes([bytes, later]).map((byte) => byte >> 2)).size;
  }
  return count;
}
