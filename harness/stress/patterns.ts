import { MAX_CHUNK_SAMPLES, type StressPlan } from "../../core/replay/stress.js";
import { type CallsByUse, sideCallsOf } from "../../core/side-calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { Random } from "../../spec/random.js";
import { capacitiesFor, channelsFor, type Subject } from "../../spec/subject.js";
import { blocks, hasGaps } from "./plan.js";
import { longestBacklog } from "./state.js";

export type ThreadCounts = Pick<StressPlan, "producers" | "consumers">;

/** What a pattern chooses from. `holds` is the ring's real capacity. */
interface Draw {
  readonly ring: Subject;
  readonly random: Random;
  readonly holds: number;
  /** Picks between a pattern's two forms: true in the first cycle, false in the second, and then by chance. */
  readonly isFirstForm: boolean;
}

/** One way to load a ring. */
export interface LoadPattern {
  readonly name: string;
  readonly capacities: readonly number[];
  /** It gets this many times the usual share of time, since each ring gives its race only one chance. */
  readonly weight?: number;
  /** Gives something true, such as the call that it is about, where it applies. */
  appliesTo?(offered: { ring: Subject; threads: ThreadCounts; producer: CallsByUse; consumer: CallsByUse }): unknown;
  plan(draw: Draw): Partial<StressPlan>;
}

const TINY = [1, 2, 3, 4];
const SMALL = [4, 5, 7, 8, 16, 31, 64];
const MEDIUM = [100, 128, 255, 256, 257, 1000, 1024];
const LARGE = [4096, 8192, 32_768, 44_100, 48_000];
/** A message ring's capacity is in bytes, and needs room for headers. */
const MESSAGE_CAPACITIES = new Map([
  [TINY, [16, 32, 64]],
  [SMALL, [64, 100, 128, 256]],
  [MEDIUM, [1000, 1024, 4096]],
]);

const PAIR: ThreadCounts = { producers: 1, consumers: 1 };
const jittered = (random: Random): Partial<StressPlan> => ({ jitter: random.pick([4, 16, 64]) });
const oftenJittered = (random: Random): Partial<StressPlan> => (random.below(3) > 0 ? jittered(random) : {});
/** Some promises can be held to exactly only between two threads, so half of the cycles have no more. */
const oftenPaired = (isFirstForm: boolean): Partial<StressPlan> => (isFirstForm ? PAIR : {});
const hasWaits = (ring: Subject): boolean =>
  sideCallsOf(ring, "producer").waits.length + sideCallsOf(ring, "consumer").waits.length > 0;
const canWait = (ring: Subject): boolean => blocks(ring) || hasWaits(ring);

function discarding({ ring, random, isFirstForm }: Draw): Partial<StressPlan> {
  return { ...oftenPaired(isFirstForm), ...oftenJittered(random), laps: ring.whenFull === "overwrite" };
}

function closing(parting: "producer" | "consumer", { ring, random, holds }: Draw): Partial<StressPlan> {
  const frames = random.between(1, Math.min(2 * holds, 12));
  // The tail is most at risk when the consumer has only just found the ring empty.
  const isPaced = parting === "producer" && random.below(3) > 0;
  return { ...PAIR, jitter: 4, parting, waits: canWait(ring), frames, ...(isPaced && { pace: "empty" }) };
}

/** The plain ones come first, so that a fault of the ring's core is not put down to `flush` or to a wait. */
const PATTERNS: readonly LoadPattern[] = [
  { name: "jitter", capacities: SMALL, plan: ({ random }) => jittered(random) },
  { name: "tiny", capacities: TINY, plan: ({ random }) => oftenJittered(random) },
  { name: "random chunks", capacities: MEDIUM, plan: () => ({}) },
  { name: "steady", capacities: [8192], plan: () => ({ steady: true, chunk: 128 }) },
  { name: "large", capacities: LARGE, plan: ({ random }) => oftenJittered(random) },
  { name: "nearly full", capacities: SMALL, plan: ({ random }) => ({ ...oftenJittered(random), pace: "full" }) },
  { name: "nearly empty", capacities: MEDIUM, plan: ({ random }) => ({ ...oftenJittered(random), pace: "empty" }) },
  { name: "pauses", capacities: MEDIUM, plan: () => ({ pace: "pauses" }) },
  {
    name: "looking ahead",
    capacities: SMALL,
    appliesTo: ({ ring, producer, consumer }) =>
      !layoutOf(ring).hasLengths && (producer.count || consumer.count || consumer.looks[0]),
    plan: ({ random, isFirstForm }) => ({ ...oftenPaired(isFirstForm), ...oftenJittered(random), looks: true }),
  },
  {
    name: "overwriting",
    capacities: SMALL,
    appliesTo: ({ ring }) => ring.whenFull === "overwrite",
    plan: ({ random }) => ({ ...oftenJittered(random), laps: true }),
  },
  {
    name: "flush",
    capacities: SMALL,
    appliesTo: ({ ring, producer }) => producer.discard && !(ring.whenFull === "block" && ring.whenShort === "block"),
    plan: (draw) => ({ ...discarding(draw), flushEvery: draw.random.pick([3, 11, 37]) }),
  },
  {
    name: "clear",
    capacities: SMALL,
    appliesTo: ({ consumer }) => consumer.discard,
    plan: (draw) => ({ ...discarding(draw), clears: true }),
  },
  {
    name: "flush and clear",
    capacities: SMALL,
    appliesTo: ({ producer, consumer }) => producer.discard && consumer.discard,
    plan: (draw) => ({ ...discarding(draw), flushEvery: draw.random.pick([5, 23]), clears: true }),
  },
  {
    name: "waits",
    capacities: [...TINY, 8, 16],
    appliesTo: ({ ring }) => canWait(ring),
    plan: ({ ring, random, isFirstForm }) => ({
      ...oftenPaired(isFirstForm || ring.whenFull === "overwrite"),
      ...jittered(random),
      waits: true,
    }),
  },
  {
    name: "producer closes",
    weight: 3,
    capacities: SMALL,
    appliesTo: ({ producer }) => producer.close,
    plan: (draw) => closing("producer", draw),
  },
  {
    name: "consumer closes",
    capacities: SMALL,
    appliesTo: ({ consumer }) => consumer.close,
    plan: (draw) => closing("consumer", draw),
  },
  {
    name: "a consumer leaves",
    capacities: SMALL,
    appliesTo: ({ threads, consumer }) => threads.consumers > 1 && consumer.leave,
    plan: ({ ring, random, holds }) => ({
      ...oftenJittered(random),
      parting: "leave",
      waits: canWait(ring),
      frames: 8 * holds,
    }),
  },
  {
    name: "counters",
    weight: 3,
    capacities: [4, 5, 8, 16],
    plan: () => ({ ...PAIR, jitter: 4, chunk: Infinity, limit: "any" }),
  },
];

/** Shares `workers` threads out between the sides, as far as the ring allows. */
export function threadCountsFor({ threads }: Subject, workers = 4): ThreadCounts {
  if (threads === "mpsc") return { producers: workers - 1, consumers: 1 };
  if (threads === "broadcast") return { producers: 1, consumers: workers - 1 };
  if (threads === "mpmc") return { producers: Math.ceil(workers / 2), consumers: Math.floor(workers / 2) };
  return PAIR;
}

export function patternsFor(ring: Subject, threads: ThreadCounts): LoadPattern[] {
  const offered = { ring, threads, producer: sideCallsOf(ring, "producer"), consumer: sideCallsOf(ring, "consumer") };
  return PATTERNS.filter(({ appliesTo }) => !appliesTo || appliesTo(offered));
}

/** The most that one call may carry. With no `maxMessage`, only a length that any ring should take. */
function longestChunk(ring: Subject, holds: number): number {
  if (!layoutOf(ring).hasLengths) return Math.min(holds + 1, 4096);
  return ring.maxMessage?.(holds) ?? Math.min(Math.floor(holds / 16), 32);
}

function capacityFor(ring: Subject, pattern: LoadPattern, random: Random): number {
  const usable = (wanted: readonly number[]): number[] =>
    capacitiesFor(ring, wanted).filter((capacity) => longestChunk(ring, ring.holds(capacity)) >= 1);
  const forMessages = MESSAGE_CAPACITIES.get(pattern.capacities as number[]);
  const wanted = layoutOf(ring).hasLengths ? (forMessages ?? pattern.capacities.map((size) => size * 16)) : undefined;
  const choices = [wanted ?? pattern.capacities, MEDIUM, LARGE].map(usable).find((each) => each.length > 0);
  return random.pick(choices ?? capacitiesFor(ring, LARGE));
}

/** The plan of a pattern for one cycle. The same seed and cycle give the same plan. */
export function planFor(
  ring: Subject,
  threads: ThreadCounts,
  pattern: LoadPattern,
  seed: number,
  cycle: number,
): StressPlan {
  const random = new Random(seed, cycle, PATTERNS.indexOf(pattern));
  const capacity = capacityFor(ring, pattern, random);
  const holds = ring.holds(capacity);
  const channels = random.pick(channelsFor(ring, [1, 2, 2, 3, 8]));
  const longest = Math.max(1, Math.min(longestChunk(ring, holds), Math.floor(MAX_CHUNK_SAMPLES / channels)));
  const chosen = {
    ...threads,
    chunk: Math.ceil(longest / random.pick([1, 1, 2, 8])),
    ...pattern.plan({ ring, random, holds, isFirstForm: (cycle < 2 ? cycle : random.below(2)) === 0 }),
  };
  // A longer write could block until a wait for several frames had ended, which needs that write.
  const mostToWait = chosen.waits && ring.whenFull === "block" && hasWaits(ring) ? Math.ceil(holds / 2) : Infinity;
  const plan = {
    pattern: pattern.name,
    seed: random.below(2 ** 31),
    capacity,
    channels,
    ...chosen,
    chunk: Math.min(chosen.chunk, longest, mostToWait),
    // Several producers cannot share out the room between them, so they are left to overwrite.
    ...(ring.whenFull === "overwrite" && chosen.producers > 1 && { laps: true }),
  };
  if (ring.whenFull !== "grow" || (!hasGaps(plan) && cycle % 2 === 1)) return plan;
  // A queue grows only early in its life, and after a discard nothing but the length of a round bounds its memory.
  return { frames: (hasGaps(plan) ? 1 : 4) * longestBacklog(holds), ...plan };
}
