// Turns what a ring's own put gives into what the contract asks for.
import type { WhenFull } from "../../spec/adapter.js";
import { layoutOf } from "../../spec/layouts.js";
import { isSingle } from "../../spec/offered.js";
import { showValue } from "../../spec/phrases.js";
import type { MeasuredQueue } from "./amounts.js";
import { isRefusal, overfill } from "./capacity.js";
import { runLength } from "./frames.js";
import { type AdapterEntry, arrow, catching, present } from "./plan.js";
import { observe, putting, taking, through, usualCapacity } from "./queue.js";
import { lengthOf, parametersOf, resultOf, startOf, statementOf, stepOf, type Transfer } from "./transfers.js";
import type { Observation } from "./trial.js";

export interface LearnedPut {
  readonly entry: AdapterEntry;
  readonly whenFull: WhenFull;
}

type Body = string | readonly string[];
type Wrapping = readonly [body: Body, guess?: string];

/** What a put gave while there was room, and then with too little. */
interface PutResults {
  readonly fitting: readonly unknown[];
  readonly excess: Observation;
  readonly whenFull: WhenFull;
}

/** A ring that keeps neither the first nor the last, and never says no, can only be meant to overwrite. */
const WHEN_FULL = {
  first: "reject",
  last: "overwrite",
  neither: "overwrite",
  all: "grow",
  waited: "block",
  "no ring": "reject",
} as const;

/** The guess that an adapter makes by not looking at a put's result. */
const ignoring = (result: unknown): string | undefined =>
  result === undefined ? undefined : "its result is not meant to say how much it took";

const isFlag = (key: string): boolean => /^(ok|success|accepted|written)$/.test(key);

/** Lines that see how much a put moved from the change in an amount. Across threads the other side changes it too. */
function byChange({ construction, size, room, shape }: MeasuredQueue, put: Transfer, test = ""): string[] | undefined {
  if (construction.isShared) return undefined;
  const seesSize = size !== undefined && construction.producer === construction.consumer;
  if (!seesSize && (room === undefined || layoutOf(shape).hasLengths)) return undefined;
  return [
    `const before = ${seesSize ? size : room};`,
    statementOf(put),
    `return ${seesSize ? `${size} - before` : `before - ${room}`}${test};`,
  ];
}

function wrapSingle(
  queue: MeasuredQueue,
  put: Transfer,
  { fitting, excess, whenFull }: PutResults,
): Wrapping | undefined {
  const result = resultOf(put);
  const saysYes = fitting.every((each) => each === true);
  const always = [statementOf(put), "return true;"];
  if (whenFull !== "reject") {
    if (saysYes && (excess.outcome !== "returned" || excess.result === true)) return [put.expression];
    return [
      always,
      saysYes
        ? `it is meant to give ${showValue(excess.result)} although it has taken the value`
        : ignoring(fitting[0]),
    ];
  }
  if (excess.outcome === "threw") {
    return [catching(saysYes ? [`return ${result};`] : always, "false"), "it throws only when the ring is full"];
  }
  if (saysYes) return [typeof excess.result === "boolean" ? put.expression : `${result} === true`];
  const flag = Object.keys(Object(fitting[0])).find((key) => isFlag(key) && Object(excess.result)[key] === false);
  if (flag) return [`${result}.${flag}`];
  const measured = byChange(queue, put, " > 0");
  // A put that gives back its argument would seem to refuse a value that looks like the refusal.
  const isEcho =
    new Set(fitting).size > 1 &&
    fitting.some((each, index) => index > 0 && (each as number) < (fitting[index - 1] as number));
  const isSignal = (isRefusal(excess.result) || typeof excess.result === "string") && !fitting.includes(excess.result);
  if (isSignal && !(isEcho && measured)) {
    const refusal = showValue(excess.result);
    return [`!Object.is(${result}, ${refusal})`, `it gives ${refusal} only when the ring is full`];
  }
  if (measured) return [measured, "a full ring drops the value silently"];
  if (queue.isFull === undefined) return undefined;
  return [[`if (${queue.isFull}) return false;`, ...always], "looking for room is meant to be the caller's job"];
}

function wrapMany(
  queue: MeasuredQueue,
  put: Transfer,
  { fitting: [ofTwo, fitting], excess, whenFull }: PutResults,
): Wrapping | undefined {
  const { shape, room } = queue;
  const [result, length] = [resultOf(put), lengthOf(shape, "source")];
  const all = [statementOf(put), `return ${length};`];
  const threw = excess.outcome === "threw";
  // A count that is out by one in both writes is a count, and its fault is left to show.
  const isCount =
    fitting === 3 || (shape.channels === 1 && [-1, 1].some((by) => ofTwo === 2 + by && fitting === 3 + by));
  const count = isCount ? result : fitting === 3 * shape.channels ? `${result} / channels` : undefined;
  if (whenFull === "overwrite" || whenFull === "grow" || whenFull === "block") {
    const isTrusted = count !== undefined && (excess.outcome !== "returned" || excess.result === fitting);
    return isTrusted ? [count] : [all, ignoring(fitting)];
  }
  if (threw && whenFull !== "partial") {
    return [catching(count ? [`return ${count};`] : all, "0"), "it throws only when the source does not fit"];
  }
  if (count !== undefined && !threw) {
    if (typeof excess.result === "number" && excess.result >= 0) return [count];
    return [
      `Math.max(0, Number(${count}) || 0)`,
      `it gives ${showValue(excess.result)} only when it has taken nothing`,
    ];
  }
  if (fitting === true && !threw && (whenFull !== "partial" || excess.result === true))
    return [`(${result} ? ${length} : 0)`];
  const measured = threw ? undefined : byChange(queue, put);
  if (measured || room === undefined) return measured && [measured, ignoring(fitting)];
  const lines = [
    `const count = Math.min(${length}, ${room});`,
    `source = ${startOf(shape, "source")};`,
    statementOf(put),
    "return count;",
  ];
  return [lines, "looking for room is meant to be the caller's job"];
}

async function observeSingle(queue: MeasuredQueue, put: Transfer): Promise<PutResults & { gavePromise: boolean }> {
  const { full, shape } = queue;
  const holds = full.holds ?? usualCapacity(queue);
  const [fitting, excess] = await observe(queue, [stepOf(shape, put, holds), stepOf(shape, put, 1)]);
  const stops = excess.outcome === "blocked" ? "block" : WHEN_FULL[full.kept === "waited" ? "first" : full.kept];
  const whenFull = excess.outcome === "threw" ? "reject" : stops;
  return { fitting: fitting.results, excess, whenFull, gavePromise: fitting.gavePromise || excess.gavePromise };
}

/** Writes of two and of three where there is room, and one of three where there is room for two. */
async function observeMany(queue: MeasuredQueue, put: Transfer): Promise<PutResults & { gavePromise: boolean }> {
  const { full, shape } = queue;
  const holds = Math.max(3, full.holds ?? usualCapacity(queue));
  const write = (count: number) => stepOf(shape, put, count);
  const [ofTwo, fitting] = await observe(queue, [write(2), write(3)]);
  const [, excess, { frames }] = await observe(queue, [
    putting(queue, holds - 2),
    write(3),
    taking(queue, holds + 1, true),
  ]);
  const seen = {
    fitting: [ofTwo.result, fitting.result],
    excess,
    gavePromise: fitting.gavePromise || excess.gavePromise,
  };
  if (excess.outcome === "blocked") return { ...seen, whenFull: "block" };
  const keptFirst = runLength(frames);
  const tookAll =
    full.kept !== "first" &&
    full.kept !== "waited" &&
    excess.outcome !== "threw" &&
    !(frames[0] === 0 && keptFirst <= holds);
  if (tookAll) return { ...seen, whenFull: WHEN_FULL[full.kept] };
  // Where the data is wrong, the result still shows what was meant.
  const tookPart = keptFirst >= holds - 2 ? keptFirst > holds - 2 && excess.result !== true : !isRefusal(excess.result);
  if (tookPart) return { ...seen, whenFull: "partial" };
  const [, first] = await observe(queue, [write(holds + 2), taking(queue, 1)]);
  return { ...seen, whenFull: first.frames[0] === 0 ? "pipe" : "reject" };
}

/** Whether a put throws for more than an empty ring could ever hold. */
async function throwsIfTooLong(queue: MeasuredQueue, put: Transfer): Promise<boolean> {
  const length = 2 * Math.max(usualCapacity(queue), queue.holds ?? 0);
  const step = layoutOf(queue.shape).hasLengths
    ? { ...stepOf(queue.shape, put, 1), length }
    : stepOf(queue.shape, put, length);
  return (await observe(queue, [step]))[0].outcome === "threw";
}

const linesOf = (body: Body): readonly string[] => (typeof body === "string" ? [`return ${body};`] : body);

/** The same, for a ring that throws at a source longer than its whole capacity. */
function wrapTooLong(
  queue: MeasuredQueue,
  put: Transfer,
  whenFull: WhenFull,
  [body, guess]: Wrapping,
): Wrapping | undefined {
  const tooLong = present([guess, "it is meant to throw at more than it could ever hold"]).join("; ");
  if (String(body).includes("} catch {")) return [body, guess];
  if (isSingle(put.call) || whenFull === "reject")
    return [catching(linesOf(body), isSingle(put.call) ? "false" : "0"), tooLong];
  if (layoutOf(queue.shape).hasChannels || queue.holds !== usualCapacity(queue) || whenFull === "block")
    return undefined;
  if (whenFull !== "overwrite") return [["source = source.slice(0, capacity);", ...linesOf(body)], tooLong];
  return [
    [
      "const { length } = source;",
      "if (length > capacity) source = source.slice(-capacity);",
      statementOf(put),
      "return length;",
    ],
    tooLong,
  ];
}

/** A queue that grows may be a list of its callers' arrays. A ring that keeps one has a fault, which a copy would hide. */
function withoutNeedlessCopy(put: Transfer, whenFull: WhenFull): Transfer {
  if (!put.copied) return put;
  if (whenFull === "grow")
    return { ...put, guess: "it is meant to keep the array that it is given, so it gets a copy" };
  return { ...put, expression: put.expression.replace(put.copied.copy, put.copied.view) };
}

/** A ring may have one put that refuses and one that overwrites or grows. Gives the queue as this one fills it. */
async function filledBy(queue: MeasuredQueue, put: Transfer): Promise<MeasuredQueue> {
  if (put.member === queue.put.member || !put.call.isBasic) return queue;
  const [usual, own] = [await overfill(queue), await overfill(through(queue, put))];
  const isOtherRule =
    own.kept !== usual.kept && [own, usual].every(({ kept }) => ["first", "last", "all"].includes(kept));
  return isOtherRule ? { ...queue, full: { ...queue.full, kept: own.kept } } : queue;
}

/** The adapter's call for a way in, and what that does when the ring is full. */
export async function learnPut(queue: MeasuredQueue, transfer: Transfer): Promise<LearnedPut> {
  const { call } = transfer;
  const seen = await (isSingle(call) ? observeSingle : observeMany)(await filledBy(queue, transfer), transfer);
  const put = { ...withoutNeedlessCopy(transfer, seen.whenFull), isAwaited: seen.gavePromise };
  const isPassedOn = call.parameters.includes("callback");
  let wrapping: Wrapping | undefined = isPassedOn
    ? [put.expression]
    : (isSingle(call) ? wrapSingle : wrapMany)(queue, put, seen);
  const mayBeTooLong = !isPassedOn && (!isSingle(call) || layoutOf(queue.shape).hasLengths);
  if (wrapping && mayBeTooLong && (await throwsIfTooLong(queue, put)))
    wrapping = wrapTooLong(queue, put, seen.whenFull, wrapping);
  const code = arrow(parametersOf(call).join(", "), wrapping?.[0] ?? put.expression);
  const guess = present([put.guess, wrapping?.[1]]).join("; ") || undefined;
  const missing = `${code}, but it must give ${isSingle(call) ? "whether the value was" : "how many were"} taken`;
  return { whenFull: seen.whenFull, entry: wrapping ? { name: call.name, code, guess } : { name: call.name, missing } };
}
