import type { Subject } from "../../spec/subject.js";
import { type Call, countOf, READS, type Run, WRITES, without } from "../calls.js";
import { channelCounts, distinct, range, usableCapacities } from "../plan/sizes.js";

const AMOUNTS = ["count", "max", "length", "index", "capacity", "offset", "after", "view", "value", "by"] as const;
const SIZES = ["count", "max", "length", "index", "capacity"] as const;
const OPTIONAL = ["view", "value", "reuse", "watch", "patient", "by", "max"] as const;
type Amount = (typeof AMOUNTS)[number];

/** The most calls among which every pair is tried. */
const MOST_PAIRED = 12;

function weights(run: Run): number[] {
  const total = (weigh: (call: Call) => number): number => run.calls.reduce((sum, call) => sum + weigh(call), 0);
  return [
    // A call for nothing is a poor example of any fault but its own.
    total((call) => (call.count === 0 ? 1 : 0)),
    run.calls.length,
    run.capacity,
    (run.channels ?? 1) + (run.producers ?? 1) + (run.consumers ?? 1),
    total((call) => OPTIONAL.filter((field) => field in call).length + ("offset" in call ? 1 : 0)),
    total((call) => AMOUNTS.reduce((sum, field) => sum + Math.abs(call[field] ?? 0), 0)),
  ];
}

/** Fewer calls; or else a smaller ring; or else plainer calls with smaller numbers. */
export function isSmaller(run: Run, than: Run): boolean {
  const [mine, theirs] = [weights(run), weights(than)];
  const first = mine.findIndex((weight, index) => weight !== theirs[index]);
  return first >= 0 && mine[first] < theirs[first];
}

/** Amounts to take off a number: all of it, half, a quarter and so on down to 1. */
function cuts(amount: number): number[] {
  return distinct([amount - 1, ...range(0, 31 - Math.clz32(amount)).map((shift) => amount >> shift)], 1).reverse();
}

function pairs(length: number): [number, number][] {
  const indices = length <= MOST_PAIRED ? range(0, length - 1) : [];
  return indices.flatMap((first) => indices.slice(first + 1).map((second): [number, number] => [first, second]));
}

function changed(call: Call, fields: readonly Amount[], change: (amount: number) => number): Call {
  const present = fields.filter((field) => call[field] !== undefined);
  return {
    ...call,
    ...Object.fromEntries(present.map((field) => [field, Math.max(0, change(call[field] as number))])),
  };
}

function* fewerCalls({ calls }: Run): Iterable<readonly Call[]> {
  for (const length of distinct([...cuts(calls.length - 1), 2], 1).reverse()) {
    const stride = calls.length <= 4 * MOST_PAIRED ? 1 : length;
    for (let start = 0; start + length <= calls.length; start += stride) yield calls.toSpliced(start, length);
  }
  for (const [first, second] of pairs(calls.length)) yield calls.toSpliced(second, 1).toSpliced(first, 1);
}

/** Joins a call to the next of its kind, and also a write and a read to the two that follow. */
function* joinedCalls({ calls }: Run): Iterable<readonly Call[]> {
  const joined = (call: Call, next: Call): Call => {
    const count = countOf(call) + countOf(next);
    return { ...call, count, ...(call.max !== undefined && { max: count }) };
  };
  for (const [index, call] of calls.entries()) {
    if (!WRITES.includes(call.op) && !READS.includes(call.op)) continue;
    const next = calls.findIndex((other, at) => at > index && other.op === call.op);
    if (next < 0) continue;
    if (calls[index + 3]?.op === calls[index + 1].op && next === index + 2) {
      yield calls.toSpliced(index, 4, joined(call, calls[next]), joined(calls[index + 1], calls[index + 3]));
    }
    yield calls.toSpliced(next, 1).with(index, joined(call, calls[next]));
    yield calls.with(next, joined(call, calls[next])).toSpliced(index, 1);
  }
}

/** Smaller rings, with the counts as they were, scaled, or as far from the capacity as they were. */
function* smallerRings(ring: Subject, run: Run): Iterable<Run> {
  const wanted = [...range(1, 8), 16, ...cuts(run.capacity).map((cut) => run.capacity - cut)];
  const holds = ring.holds(run.capacity);
  for (const capacity of usableCapacities(ring, wanted).filter((each) => each < run.capacity)) {
    const less = holds - ring.holds(capacity);
    const changes = [
      (amount: number): number => amount,
      (amount: number): number => Math.ceil((amount * (holds - less)) / holds),
      (amount: number): number => (amount > less ? amount - less : amount),
      (amount: number): number => (amount > holds / 2 ? amount - less : amount),
    ];
    for (const change of changes)
      yield { ...run, capacity, calls: run.calls.map((call) => changed(call, SIZES, change)) };
  }
  for (const channels of channelCounts(ring)) if (channels < (run.channels ?? 1)) yield { ...run, channels };
  for (const side of ["producers", "consumers"] as const) {
    const count = (run[side] ?? 1) - 1;
    if (count === 0) continue;
    yield { ...run, [side]: count };
    yield { ...run, [side]: count, calls: run.calls.map((call) => changed(call, ["by"], (by) => by - 1)) };
  }
}

function* plainerCalls({ calls }: Run): Iterable<readonly Call[]> {
  for (const [index, call] of calls.entries()) {
    for (const field of OPTIONAL) if (field in call) yield calls.with(index, without(call, field));
    if ("offset" in call) yield calls.with(index, without(call, "offset", "after"));
  }
}

/** Lowers the counts of all calls, of two together, and then each number alone. */
function* smallerNumbers({ calls }: Run): Iterable<readonly Call[]> {
  const lower = (call: Call, cut: number): Call =>
    changed(call, SIZES, (amount) => (amount >= cut ? amount - cut : amount));
  const sizeOf = (call: Call): number => call.length ?? call.count ?? call.index ?? 0;
  const indices = range(0, calls.length - 1);
  for (const group of [indices, ...pairs(calls.length), ...indices.map((index) => [index])]) {
    for (const cut of cuts(Math.max(...group.map((index) => sizeOf(calls[index]))))) {
      yield calls.map((call, index) => (group.includes(index) ? lower(call, cut) : call));
    }
  }
  for (const [index, call] of calls.entries()) {
    for (const field of AMOUNTS) {
      for (const cut of cuts(call[field] ?? 0))
        yield calls.with(
          index,
          changed(call, [field], (amount) => amount - cut),
        );
    }
  }
}

/** Runs that are a little smaller than this one, the boldest first. */
export function* smallerRuns(ring: Subject, run: Run): Iterable<Run> {
  for (const calls of fewerCalls(run)) yield { ...run, calls };
  for (const calls of joinedCalls(run)) yield { ...run, calls };
  yield* smallerRings(ring, run);
  for (const calls of plainerCalls(run)) yield { ...run, calls };
  for (const calls of smallerNumbers(run)) yield { ...run, calls };
}
