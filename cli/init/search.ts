// Finds a way to make a ring, a way in and a way out, by trying the usual ones until data gets through.
import type { Role } from "../../spec/call-spec.js";
import type { Call } from "../../spec/calls.js";
import type { Shape } from "../../spec/chunks.js";
import { type ElementType, NUMERIC_ELEMENTS, ARRAY_TYPES } from "../../spec/elements.js";
import { LAYOUTS, type LayoutName, layoutOf } from "../../spec/layouts.js";
import { callsOfSide, isSingle, ROLES } from "../../spec/offered.js";
import { USUAL_CAPACITY } from "./arguments.js";
import { overfill } from "./capacity.js";
import type { RingModule } from "./module.js";
import { type Construction, mentions } from "./plan.js";
import { carries, type FoundQueue, firstThatCarries, nominees } from "./queue.js";
import { type RingMember, ringMembers, type Transfer, transfersThrough } from "./transfers.js";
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

/** The shapes to try. A ring with channels may pass for a stream when it has one, so those come first. */
function shapesFor(module: RingModule): Shape[] {
  const named = NUMERIC_ELEMENTS.filter((element) => module.has(new RegExp(ARRAY_TYPES[element].name)));
  const elements = [...new Set<ElementType>(["float32", "uint8", ...named])];
  const mayHaveChannels = module.has(/channel|chans?\b|stereo|\bleft\b/i);
  const framed = LAYOUT_NAMES.filter((layout) => mayHaveChannels && LAYOUTS[layout].hasChannels);
  const streams = LAYOUT_NAMES.filter((layout) => !LAYOUTS[layout].hasChannels && !LAYOUTS[layout].hasLengths);
  const shapes = (layouts: LayoutName[], channels: number, types: ElementType[]): Shape[] =>
    layouts.flatMap((layout) => types.map((element) => ({ element, layout, channels })));
  return [
    ...shapes(framed, 2, elements),
    ...shapes(streams, 1, ["any"]),
    // One message passes for a stream, but two writes to a stream do not pass for messages.
    ...shapes(
      LAYOUT_NAMES.filter((layout) => LAYOUTS[layout].hasLengths),
      1,
      ["uint8"],
    ),
    ...shapes(streams, 1, [...elements, "any"]),
    ...shapes(
      framed.filter((layout) => LAYOUTS[layout].isList),
      1,
      ["float32"],
    ),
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

function suits({ construction }: OpenedConstruction, shape: Shape): boolean {
  const { hasChannels, isList } = layoutOf(shape);
  const takesChannels = mentions(construction.create, "channels");
  return isList || takesChannels === hasChannels;
}

/** Of the constructions that these calls work on, the one that takes the most of the request, and heeds it best. */
async function bestConstruction(found: FoundQueue, all: readonly OpenedConstruction[]): Promise<FoundQueue> {
  const highest =
    SCORES.exact +
    (layoutOf(found.shape).hasChannels ? SCORES.channels : 0) +
    (all.some(mayBroadcast) ? SCORES.broadcast : 0);
  let best = { queue: found, score: -Infinity };
  const scores = new Map<string, number>();
  for (const opened of all.filter((each) => suits(each, found.shape))) {
    const queue = { ...found, ...opened };
    if (!(await carries(queue))) continue;
    const { create } = opened.construction;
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
  if (off === 1 && create.startsWith("new SharedArrayBuffer")) return SCORES.near;
  return off <= 1 ? SCORES.exact : SCORES.heeded;
}

async function scoreOf(queue: FoundQueue): Promise<number> {
  const hasChannels = layoutOf(queue.shape).hasChannels && (await heedsChannels(queue));
  return (hasChannels ? SCORES.channels : 0) + (await capacityScore(queue));
}

/** A queue that grows shows nothing of its starting size, but the name of its maker's parameter may. */
function takesStartingSize({ runner, construction: { create } }: FoundQueue): boolean {
  const [, path, list] = /([\w$.]+)\((.*)\)/.exec(create) ?? [];
  const maker = String(runner.module.functions.get(path));
  const parameter = (/\bconstructor\(([^,)]*)/.exec(maker) ?? /^[^({]*\(([^,)]*)/.exec(maker))?.[1] ?? "";
  return list === "capacity"
    ? /cap|size|len|hwm|^n\b/i.test(parameter) && !parameter.includes("{")
    : /^\{ initial\w+: capacity \}$/.test(list);
}

/** Tries the members of each construction until a pair of them behaves as a queue. */
export async function findQueue(
  all: readonly OpenedConstruction[],
  nominator: Nominator = nominees,
): Promise<FoundQueue | undefined> {
  if (all.length === 0) return undefined;
  const shapes = shapesFor(all[0].runner.module);
  for (const shape of shapes) {
    const { hasChannels, isList } = layoutOf(shape);
    let pairs = all.filter((each) => suits(each, shape)).flatMap((opened) => pairsOf(opened, shape, nominator));
    // The first time, only one value at a time: a ring of messages takes a plain array too.
    if (shape === shapes.find(({ element }) => element === "any")) pairs = pairs.filter(movesSingles);
    for (let found = await firstThatCarries(pairs); found; found = await firstThatCarries(pairs)) {
      if (!hasChannels || isList || (await heedsChannels(found))) return bestConstruction(found, all);
      const { create } = found.construction;
      pairs = pairs.filter(({ construction }) => construction.create !== create);
    }
  }
  return undefined;
}
