// From a queue that data gets through to all that its adapter says.
import type { WhenFull, WhenShort } from "../../spec/adapter.js";
import { layoutOf } from "../../spec/layouts.js";
import { isSingle } from "../../spec/offered.js";
import { showValue } from "../../spec/phrases.js";
import { type MeasuredQueue, measure } from "./amounts.js";
import { learnCapacity, overfillFar } from "./capacity.js";
import { refusesNull } from "./element.js";
import { agreeWhenFull, findClose, findTransfer, learnOptionalCalls } from "./optional-calls.js";
import { type AdapterEntry, present, type SetupPlan } from "./plan.js";
import { type LearnedPut, learnPut } from "./puts.js";
import { type FoundQueue, usualCapacity } from "./queue.js";
import { learnRanges } from "./ranges.js";
import { learnWholeRingCalls } from "./whole-ring.js";
import { basicCalls, heedsChannels } from "./search.js";
import { type LearnedTake, learnRead, learnSingleTake } from "./takes.js";
import { learnThreads } from "./threads.js";
import type { Transfer } from "./transfers.js";

const WHEN_FULL: Readonly<Record<WhenFull, string>> = {
  partial: "take what fits",
  reject: "refuse",
  overwrite: "lose its oldest element",
  block: "make the producer wait",
  grow: "grow",
  pipe: "take all or nothing, but for a write longer than its capacity",
};

const WHEN_SHORT: Readonly<Record<WhenShort, string>> = {
  partial: "a read of more than there is is meant to give what there is",
  reject: "a read of more than there is is meant to give nothing",
  pad: "a read of more than there is is meant to zero the rest of its target",
  block: "an empty ring is meant to make the consumer wait",
};

/** A set-up, and what was learned on the way to it. */
export interface LearnedSetup {
  readonly plan: SetupPlan;
  readonly queue: MeasuredQueue;
  readonly whenFull: WhenFull;
  readonly whenShort: WhenShort | undefined;
}

const quoted = (name: string, value: string, guess?: string): AdapterEntry => ({ name, code: `"${value}"`, guess });

/** The way in or out that was found, and a way for each other basic call. Those that move many come first. */
async function transfersLike(queue: MeasuredQueue, found: Transfer): Promise<Transfer[]> {
  const transfers: Transfer[] = [];
  for (const call of basicCalls(found.side, queue.shape)) {
    const transfer =
      call === found.call ? { ...found, isOneByOne: false } : await findTransfer(queue, found.side, call);
    if (transfer && (call === found.call || transfer.member !== found.member)) transfers.push(transfer);
  }
  return transfers.sort((a, b) => Number(isSingle(a.call)) - Number(isSingle(b.call)));
}

/** Of the calls that were learned, those that can stand beside the one that was found first. */
function compatible<T extends { entry: AdapterEntry }>(
  all: readonly T[],
  found: Transfer,
  agree: (a: T, b: T) => boolean,
): T[] {
  const finished = all.filter(({ entry }) => entry.code !== undefined);
  const leader = finished.find(({ entry }) => entry.name === found.call.name) ?? finished[0];
  return leader ? finished.filter((each) => agree(each, leader)) : all.slice(0, 1);
}

async function learnPuts(queue: MeasuredQueue): Promise<LearnedPut[]> {
  const puts: LearnedPut[] = [];
  for (const put of await transfersLike(queue, queue.put)) puts.push(await learnPut(queue, put));
  return compatible(puts, queue.put, (a, b) => agreeWhenFull(a.whenFull, b.whenFull));
}

async function learnTakes(queue: MeasuredQueue): Promise<LearnedTake[]> {
  const takes: LearnedTake[] = [];
  for (const take of await transfersLike(queue, queue.take))
    takes.push(await (isSingle(take.call) ? learnSingleTake : learnRead)(queue, take));
  return compatible(takes, queue.take, (a, b) => (a.whenShort === "block") === (b.whenShort === "block"));
}

export function whenShortEntry(whenShort: WhenShort): AdapterEntry {
  return quoted("whenShort", whenShort, WHEN_SHORT[whenShort]);
}

export function whenFullEntry(queue: MeasuredQueue, whenFull: WhenFull): AdapterEntry {
  if (queue.full.kept !== "neither")
    return quoted("whenFull", whenFull, `a full ring is meant to ${WHEN_FULL[whenFull]}`);
  const seen = "given too much, it never said no, and kept neither the first nor the last";
  if (queue.isFull === undefined) return quoted("whenFull", "overwrite", `a guess: ${seen}, which may be a bug`);
  const missing = `${seen}. Write "overwrite" if that is a bug. If the caller must look for room, write "reject", and look in the producer's call`;
  return { name: "whenFull", missing };
}

/** The queue with the element type to check it with: its own, unless it cannot carry every value of that. */
async function withUsableElement(
  queue: MeasuredQueue,
  takes: readonly LearnedTake[],
): Promise<[MeasuredQueue, AdapterEntry[]]> {
  const { element } = queue.shape;
  if (layoutOf(queue.shape).hasLengths) return [queue, []];
  const kept = element === "any" ? "any value" : `${element}, the widest type that it was seen to keep`;
  const own = quoted("element", element, `it is meant to carry ${kept}`);
  const ambiguous = takes.find((take) => take.ambiguous)?.ambiguous;
  const meansNothing = `it gives ${showValue(ambiguous?.value)} for nothing, and has no other way to say that it is empty`;
  if (typeof ambiguous?.value === "number") {
    const waive = {
      name: "waive",
      code: `{ "value.exact": ${JSON.stringify(meansNothing)} }`,
      guess: "it is not meant to carry that value",
    };
    return [queue, [own, waive]];
  }
  if (element !== "any" || !(ambiguous || (await refusesNull(queue)))) return [queue, [own]];
  const guess = `${ambiguous ? meansNothing : "it throws when given null"}, so it is checked with numbers only`;
  return [{ ...queue, shape: { ...queue.shape, element: "float64" } }, [quoted("element", "float64", guess)]];
}

async function layoutEntries(queue: FoundQueue): Promise<AdapterEntry[]> {
  const { layout, channels } = queue.shape;
  const { hasChannels, hasLengths } = layoutOf(queue.shape);
  if (hasLengths)
    return [
      quoted("layout", layout, "add maxMessage: (capacity) => bytes, to check that an empty ring takes that much"),
    ];
  if (!hasChannels) return [];
  const fixed = { name: "channels", code: `[${channels}]`, guess: "no way was found to ask for other channel counts" };
  return present([
    quoted("layout", layout, "its calls are meant to count in frames, of one sample for each channel"),
    !(await heedsChannels(queue)) && fixed,
  ]);
}

/** @param title The name of the file or the package. */
export async function learnSetup(found: FoundQueue, title: string): Promise<LearnedSetup> {
  const full = await overfillFar(found);
  const isCounted = full.kept !== "all" && !layoutOf(found.shape).hasLengths;
  const sized = { ...found, holds: isCounted ? (full.holds ?? usualCapacity(found)) : undefined };
  const measured = { ...(await measure(sized, full)), close: await findClose(sized) };
  const [puts, takes] = [await learnPuts(measured), await learnTakes(measured)];
  const [queue, element] = await withUsableElement(measured, takes);
  const [{ whenFull }] = puts;
  const whenShort = takes.find((take) => take.whenShort)?.whenShort;
  const ranged = await learnRanges(
    queue,
    [...puts, ...takes].map(({ entry }) => entry),
  );
  const entryOf = ({ entry }: { entry: AdapterEntry }): AdapterEntry => ranged.get(entry) ?? entry;
  const plan: SetupPlan = {
    construction: found.construction,
    traits: present([
      ...(await learnThreads(measured, title)),
      ...element,
      ...(await layoutEntries(found)),
      whenFullEntry(measured, whenFull),
      whenShort && whenShortEntry(whenShort),
      ...(await learnCapacity(found, full)),
      ranged.size > 0 && {
        name: "ranges",
        code: "true",
        guess: "the further arguments of its calls for many are meant to give a part of the array",
      },
      ...(await learnWholeRingCalls(queue)),
    ]),
    producer: [...puts.map(entryOf), ...(await learnOptionalCalls(queue, "producer", whenFull))],
    consumer: [...takes.map(entryOf), ...(await learnOptionalCalls(queue, "consumer", whenFull))],
  };
  return { plan, queue, whenFull, whenShort };
}
