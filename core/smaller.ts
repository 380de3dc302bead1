import { callOf, countOf, type Op, without } from "../spec/op.js";
import type { Subject } from "../spec/subject.js";
import { opsOf, type Scenario } from "./scenario.js";
import { channelCounts, distinct, range, usableCapacities } from "./sizes.js";

const SIZES = ["count", "max", "length", "index", "capacity", "repeat"] as const;
const AMOUNTS = [...SIZES, "offset", "after", "view", "value", "by"] as const;
const OPTIONAL = ["view", "value", "reuse", "watch", "patient", "endless", "by", "max", "time", "swap"] as const;
type Amount = (typeof AMOUNTS)[number];
type Ops = readonly Op[];

/** The most calls among which every pair is tried. */
const MOST_PAIRED = 12;

function weights(scenario: Scenario): number[] {
  const ops = opsOf(scenario);
  const total = (weigh: (op: Op) => number): number => ops.reduce((sum, op) => sum + weigh(op), 0);
  return [
    // A call for nothing is a poor example of any fault but its own.
    total((op) => (op.count === 0 ? 1 : 0)),
    ops.length,
    scenario.capacity,
    (scenario.channels ?? 1) + (scenario.producers ?? 1) + (scenario.consumers ?? 1),
    total((op) => OPTIONAL.filter((field) => field in op).length + ("offset" in op ? 1 : 0)),
    total((op) => AMOUNTS.reduce((sum, field) => sum + Math.abs(op[field] ?? 0), 0)),
    total((op) => op.time?.filter(Boolean).length ?? 0),
  ];
}

/** Fewer calls; or else a smaller ring; or else plainer calls with smaller numbers. */
export function isSmaller(scenario: Scenario, than: Scenario): boolean {
  const [mine, theirs] = [weights(scenario), weights(than)];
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

function changed(op: Op, fields: readonly Amount[], change: (amount: number) => number): Op {
  const present = fields.filter((field) => op[field] !== undefined);
  return { ...op, ...Object.fromEntries(present.map((field) => [field, Math.max(0, change(op[field] as number))])) };
}

function* fewerCalls(calls: Ops): Iterable<Ops> {
  for (const length of distinct([...cuts(calls.length - 1), 2, 1], 1).reverse()) {
    const stride = calls.length <= 4 * MOST_PAIRED ? 1 : length;
    for (let start = 0; start + length <= calls.length; start += stride) yield calls.toSpliced(start, length);
  }
  for (const [first, second] of pairs(calls.length)) yield calls.toSpliced(second, 1).toSpliced(first, 1);
}

/** Joins a call to the next of its kind, and also a write and a read to the two that follow. */
function* joinedCalls(calls: Ops): Iterable<Ops> {
  const joined = (op: Op, next: Op): Op => {
    const count = countOf(op) + countOf(next);
    return { ...op, count, ...(op.max !== undefined && { max: count }) };
  };
  for (const [index, op] of calls.entries()) {
    const { effect } = callOf(op);
    const next = calls.findIndex((other, at) => at > index && other.op === op.op);
    if ((effect !== "put" && effect !== "take") || next < 0) continue;
    if (calls[index + 3]?.op === calls[index + 1].op && next === index + 2 && !callOf(calls[index + 1]).staysInBlock) {
      yield calls.toSpliced(index, 4, joined(op, calls[next]), joined(calls[index + 1], calls[index + 3]));
    }
    yield calls.toSpliced(next, 1).with(index, joined(op, calls[next]));
    yield calls.with(next, joined(op, calls[next])).toSpliced(index, 1);
  }
}

function* plainerCalls(calls: Ops): Iterable<Ops> {
  for (const [index, op] of calls.entries()) {
    for (const field of OPTIONAL) if (field in op) yield calls.with(index, without(op, field));
    if ("offset" in op) yield calls.with(index, without(op, "offset", "after"));
    if (op.time?.[0]) yield calls.with(index, { ...op, time: [0, op.time[1]] });
    if (op.time?.[1]) yield calls.with(index, { ...op, time: [op.time[0], 0] });
  }
}

/** Lowers the counts of all calls, of two together, and then each number alone. */
function* smallerNumbers(calls: Ops): Iterable<Ops> {
  const lower = (op: Op, cut: number): Op => changed(op, SIZES, (amount) => (amount >= cut ? amount - cut : amount));
  const sizeOf = (op: Op): number => op.length ?? op.repeat ?? op.count ?? op.index ?? 0;
  const indices = range(0, calls.length - 1);
  for (const group of [indices, ...pairs(calls.length), ...indices.map((index) => [index])]) {
    for (const cut of cuts(Math.max(0, ...group.map((index) => sizeOf(calls[index]))))) {
      yield calls.map((op, index) => (group.includes(index) ? lower(op, cut) : op));
    }
  }
  for (const [index, op] of calls.entries()) {
    for (const field of AMOUNTS) {
      for (const cut of cuts(op[field] ?? 0))
        yield calls.with(
          index,
          changed(op, [field], (amount) => amount - cut),
        );
    }
  }
}

function withEachOp<S extends Scenario>(scenario: S, change: (op: Op) => Op): S {
  const { calls, threads } = scenario;
  return { ...scenario, calls: calls.map(change), ...(threads && { threads: threads.map((own) => own.map(change)) }) };
}

/** Smaller rings, with the counts as they were, scaled, or as far from the capacity as they were. */
function* smallerRings<S extends Scenario>(ring: Subject, scenario: S): Iterable<S> {
  const wanted = [...range(1, 8), 16, ...cuts(scenario.capacity).map((cut) => scenario.capacity - cut)];
  const holds = ring.holds(scenario.capacity);
  for (const capacity of usableCapacities(ring, wanted).filter((each) => each < scenario.capacity)) {
    const less = holds - ring.holds(capacity);
    const changes = [
      (amount: number): number => amount,
      (amount: number): number => Math.ceil((amount * (holds - less)) / holds),
      (amount: number): number => (amount > less ? amount - less : amount),
      (amount: number): number => (amount > holds / 2 ? amount - less : amount),
    ];
    for (const change of changes) yield withEachOp({ ...scenario, capacity }, (op) => changed(op, SIZES, change));
  }
  for (const channels of channelCounts(ring)) if (channels < (scenario.channels ?? 1)) yield { ...scenario, channels };
  for (const side of ["producers", "consumers"] as const) {
    const count = (scenario[side] ?? 1) - 1;
    if (count === 0) continue;
    const fewer = { ...scenario, [side]: count };
    if (scenario.threads) {
      const last = side === "producers" ? count : scenario.threads.length - 1;
      yield { ...fewer, threads: scenario.threads.toSpliced(last, 1) };
    } else yield* [fewer, withEachOp(fewer, (op) => changed(op, ["by"], (by) => by - 1))];
  }
}

/** The scenario with one of its lists of calls changed. */
function* inEachList<S extends Scenario>(scenario: S, vary: (calls: Ops) => Iterable<Ops>): Iterable<S> {
  for (const calls of vary(scenario.calls)) yield { ...scenario, calls };
  for (const [thread, own] of (scenario.threads ?? []).entries()) {
    for (const calls of vary(own)) yield { ...scenario, threads: scenario.threads?.with(thread, calls) };
  }
}

/** Scenarios that are a little smaller than this one, the boldest first. */
export function* smallerScenarios<S extends Scenario>(ring: Subject, scenario: S, keepsSize = false): Iterable<S> {
  yield* inEachList(scenario, fewerCalls);
  yield* inEachList(scenario, joinedCalls);
  if (!keepsSize) yield* smallerRings(ring, scenario);
  yield* inEachList(scenario, plainerCalls);
  yield* inEachList(scenario, smallerNumbers);
}
