// Finds a way to make a ring, a way in and a way out, by trying the usual ones until data gets through.
import type { Role } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";
import type { Shape } from "../../spec/chunks.js";
import { type ElementType, NUMERIC_ELEMENTS, ARRAY_TYPES } from "../../spec/elements.js";
import { LAYOUTS, type Layout, type LayoutName, layoutOf } from "../../spec/layouts.js";
import { callsOfSide, isSingle, ROLES } from "../../spec/offered.js";
import { CHANNELS, USUAL_CAPACITY } from "./arguments.js";
import { overfill } from "./capacity.js";
import type { RingModule } from "./module.js";
import { type Construction, mentions, withGuess } from "./plan.js";
import { carries, type FoundQueue, firstThatCarries, observe } from "./queue.js";
import { failedLaps, hasGuessedStorage } from "./storage-size.js";
import { type RingMember, ringMembers, stepOf, type Transfer, transfersThrough } from "./transfers.js";
import type { TrialRunner } from "./trial.js";

/** A construction that gave two objects, and what they have. */
export type OpenedConstruction = Pick<FoundQueue, "runner" | "construction" | "members">;

export type Nominator = (members: readonly RingMember[], side: Role, call: Call) => readonly RingMember[];

/** What a construction is worth for what it does with the capacity, and for taking channels and consumers. */
const SCORES = {
  ignored: 0,
  notAsked: 1,
  startingSize: 2,
  unclear: 3,
  heeded: 4,
  near: 5,
  exact: 6,
  channels: 8,
  broadcast: 0.5,
  /** Storage of a guessed size that may be too short ranks below any that is near and is not. */
  mayBeShort: -1.2,
  eachFailedLap: -0.1,
};
const LAYOUT_NAMES = Object.keys(LAYOUTS) as LayoutName[];

export function basicCalls(side: Role, shape: Shape): Call[] {
  const calls = callsOfSide(side).filter((call) => call.isBasic && (call.appliesTo?.(shape as never) ?? true));
  // A call for arrays also takes one frame of several channels, and a call for any value also takes an array.
  return layoutOf(shape).hasChannels ? calls : [...calls.filter(isSingle), ...calls.filter((call) => !isSingle(call))];
}

export function openAll(runner: TrialRunner, constructions: readonly Construction[]): Promise<OpenedConstruction[]> {
  const shape: Shape = { element: "any", layout: "stream", channels: 2 };
  return runner.collect(constructions, (construction) => {
    const objects = runner.open({ construction, shape, capacity: USUAL_CAPACITY });
    if (objects.some((object) => Object(object) !== object)) return [];
    const [producer, consumer] = objects.map((object) => ringMembers(runner.module, object));
    return [{ runner, construction, members: { producer, consumer } }];
  });
}

/** One round of the search. */
interface SearchRound {
  readonly shape: Shape;
  /** Only pairs of calls that both move one value at a time; or, if false, only the others. */
  readonly isSingle?: boolean;
  /** The ring's channel count is its own, and not asked for. */
  readonly isFixed?: boolean;
}

/** The order matters: a ring with channels may pass for a stream when it has one, and so may a ring of messages. */
function roundsFor(module: RingModule): SearchRound[] {
  const named = NUMERIC_ELEMENTS.filter((element) => module.has(new RegExp(ARRAY_TYPES[element].name)));
  const [usual, ...others] = [...new Set<ElementType>(["float32", "uint8", ...named])];
  const mayHaveChannels = module.has(CHANNELS);
  const rounds = (element: ElementType, channels: number, isWanted: (layout: Layout) => boolean): SearchRound[] =>
    LAYOUT_NAMES.filter((layout) => isWanted(LAYOUTS[layout])).map((layout) => ({
      shape: { element, layout, channels },
    }));
  // One frame is the same in every layout, so only a call for many can tell them apart.
  const framed = (element: ElementType) =>
    [false, true].flatMap((isSingle) =>
      rounds(element, 2, ({ hasChannels }) => hasChannels && mayHaveChannels).map((round) => ({ ...round, isSingle })),
    );
  const streams = (element: ElementType) =>
    rounds(element, 1, ({ hasChannels, hasLengths }) => !hasChannels && !hasLengths);
  const fixed = [2, 1].flatMap((channels) => rounds(usual, channels, ({ isList }) => isList && mayHaveChannels));
  return [
    ...framed(usual),
    ...streams("any").map((round) => ({ ...round, isSingle: true })),
    ...rounds("uint8", 1, ({ hasLengths }) => hasLengths),
    ...streams(usual),
    ...others.flatMap((element) => [...framed(element), ...streams(element)]),
    ...streams("any"),
    ...fixed.map((round) => ({ ...round, isFixed: true })),
  ];
}

/** Every pair of a way in and a way out. */
export function pairsOf(opened: OpenedConstruction, shape: Shape, nominator: Nominator): FoundQueue[] {
  const [puts, takes] = ROLES.map((side): Transfer[] =>
    basicCalls(side, shape).flatMap((call) =>
      nominator(opened.members[side], side, call).flatMap((member) =>
        transfersThrough(opened.runner.module, shape, side, call, member),
      ),
    ),
  );
  return puts.flatMap((put) => takes.map((take) => ({ ...opened, shape, put, take })));
}

const movesSingles = ({ put, take }: FoundQueue): boolean => isSingle(put.call) && isSingle(take.call);

const withChannels = (queue: FoundQueue, channels: number): FoundQueue => ({
  ...queue,
  shape: { ...queue.shape, channels },
});

/** Any stream carries interleaved frames. It has channels only if it holds as many frames whatever their number. */
export async function heedsChannels(queue: FoundQueue): Promise<boolean> {
  if (!mentions(queue.construction.create, "channels") || !(await carries(withChannels(queue, 3)))) return false;
  if (layoutOf(queue.shape).isList || movesSingles(queue)) return true;
  const [two, three] = [await overfill(queue), await overfill(withChannels(queue, 3))];
  return two.holds !== undefined && Math.abs(two.holds - (three.holds ?? 0)) <= 1;
}

/** Of the constructions that these calls work on, the one that takes the most of the request, and heeds it best. */
async function bestConstruction(found: FoundQueue, all: readonly OpenedConstruction[]): Promise<FoundQueue> {
  const highest =
    SCORES.exact +
    (mentions(found.construction.create, "channels") ? SCORES.channels : 0) +
    (all.some(mayBroadcast) ? SCORES.broadcast : 0);
  let best = { queue: found, score: -Infinity };
  const scores = new Map<string, number>();
  for (const opened of all) {
    const queue = { ...found, ...opened };
    const { create } = opened.construction;
    // Where the module gives the size of its storage, a better guess would only hide that size's fault.
    const hasOwnSize =
      best.score >= SCORES.heeded &&
      best.queue.construction.isShared &&
      !hasGuessedStorage(best.queue.construction.create);
    if ((hasOwnSize && hasGuessedStorage(create)) || !(await carries(queue))) continue;
    if (!scores.has(create)) scores.set(create, await scoreOf(queue));
    const score = (scores.get(create) as number) + (mayBroadcast(opened) ? SCORES.broadcast : 0);
    if (score > best.score) best = { queue, score };
    if (score >= highest) break;
  }
  return best.queue;
}

function mayBroadcast({ construction: { create, consumer } }: OpenedConstruction): boolean {
  return mentions(create, "consumers") && mentions(consumer, "index");
}

async function capacityScore(queue: FoundQueue): Promise<number> {
  const { create } = queue.construction;
  if (!mentions(create, "capacity")) return SCORES.notAsked;
  const [small, large] = [await overfill(queue, 32), await overfill(queue, 128)];
  if (small.kept === "all" && large.kept === "all")
    return takesStartingSize(queue) ? SCORES.startingSize : SCORES.ignored;
  if (small.holds === undefined || large.holds === undefined) return SCORES.unclear;
  if (large.holds <= small.holds) return SCORES.ignored;
  const off = layoutOf(queue.shape).hasLengths ? 0 : Math.max(Math.abs(small.holds - 32), Math.abs(large.holds - 128));
  // Where the size of the buffer is our own guess, a better guess may follow.
  if (off === 1 && queue.construction.isShared && hasGuessedStorage(create)) return SCORES.near;
  return off <= 1 ? SCORES.exact : SCORES.heeded;
}

async function scoreOf(queue: FoundQueue): Promise<number> {
  const hasChannels = layoutOf(queue.shape).hasChannels && (await heedsChannels(queue));
  const { isShared, create } = queue.construction;
  const failed = isShared && hasGuessedStorage(create) ? await failedLaps(queue) : 0;
  const forLaps = failed > 0 ? SCORES.mayBeShort + failed * SCORES.eachFailedLap : 0;
  return (hasChannels ? SCORES.channels : 0) + (await capacityScore(queue)) + forLaps;
}

function longestArrayIn(value: unknown, depth = 3): number {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return (value as unknown[]).length;
  if (depth === 0 || typeof value !== "object" || value === null) return 0;
  return Math.max(0, ...Object.values(value).map((part) => longestArrayIn(part, depth - 1)));
}

/** The calls of a queue that grows show nothing of its starting size. Its storage may, or the name of a parameter. */
function takesStartingSize({ runner, construction, shape }: FoundQueue): boolean {
  const [small, large] = [32, 128].map((capacity) => longestArrayIn(runner.open({ construction, shape, capacity })[0]));
  if (large > small) return true;
  const { create } = construction;
  const [, path, list] = /([\w$.]+)\((.*)\)/.exec(create) ?? [];
  const maker = String(runner.module.functions.get(path));
  const parameter = (/\bconstructor\(([^,)]*)/.exec(maker) ?? /^[^({]*\(([^,)]*)/.exec(maker))?.[1] ?? "";
  return list === "capacity"
    ? /cap|size|len|hwm|^n\b/i.test(parameter) && !parameter.includes("{")
    : /^\{ initial\w+: capacity \}$/.test(list);
}

/** The same pair, with each call for many made for one frame at a time. */
function oneByOne(pair: FoundQueue): FoundQueue {
  const guess = "its calls for many mixed up the data when they were given several elements, which is meant to work";
  const [put, take] = [pair.put, pair.take].map((each) => ({ ...each, isOneByOne: !isSingle(each.call) }));
  return { ...pair, put: withGuess(put, guess), take };
}

/** Whether three frames go in and three come out, in whatever order. A call that takes an array as one thing gives fewer. */
async function movesMany(queue: FoundQueue): Promise<boolean> {
  const steps = [queue.put, queue.take].map((each) => stepOf(queue.shape, { ...each, isOneByOne: false }, 3));
  const [, { frames }] = await observe(queue, steps);
  return frames.length === 3 && frames.every((frame) => frame >= 0);
}

/**
 * Tries the members of each construction until a pair of them behaves as a queue.
 *
 * @param isLenient It is enough if they do so for one frame at a time. The check then shows what they do with more.
 */
export async function findQueue(
  all: readonly OpenedConstruction[],
  nominator: Nominator,
  isLenient = false,
): Promise<FoundQueue | undefined> {
  if (all.length === 0) return undefined;
  for (const { shape, isSingle, isFixed } of roundsFor(all[0].runner.module)) {
    const takesChannels = layoutOf(shape).hasChannels && !isFixed;
    const suited = all.filter(({ construction }) => mentions(construction.create, "channels") === takesChannels);
    let pairs = suited
      .flatMap((opened) => pairsOf(opened, shape, nominator))
      .filter((pair) => isSingle === undefined || isSingle === movesSingles(pair));
    if (isLenient) pairs = pairs.filter((pair) => !movesSingles(pair)).map(oneByOne);
    for (let found = await firstThatCarries(pairs); found; found = await firstThatCarries(pairs)) {
      const isQueue = (!takesChannels || (await heedsChannels(found))) && (!isLenient || (await movesMany(found)));
      if (isQueue) return bestConstruction(found, suited);
      const { create } = found.construction;
      pairs = pairs.filter(({ construction }) => construction.create !== create);
    }
  }
  return undefined;
}
