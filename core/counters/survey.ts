import type { ForeignBytes } from "./addresses.js";
import { countDifferences, findChanges, isBounded, type StateChanges } from "./cells.js";
import type { Counter } from "./counter.js";
import type { CounterFinder } from "./finder.js";
import type { StateSnapshot } from "./snapshot.js";
import type { TrafficPlan } from "./traffic/plan.js";
import type { Traffic } from "./traffic/traffic.js";
import { commonDivisor, SETTLED_LAP, snapshotAt, unlessMisbehaved, watchRing } from "./watch.js";

/** What watching a ring of one size has shown. */
export interface CounterSurvey extends StateChanges {
  /** A number of frames after which the ring is at the same slot again. */
  readonly lap: number;
  /** The large numbers that it keeps and never changes. One may be where it sets its counters back. */
  readonly constants: readonly bigint[];
  /** Part of its state could not be seen. */
  readonly isPartial: boolean;
  /** Only a native ring has any. */
  readonly foreign?: ForeignBytes;
}

const SUCCESSIVE = 5;
/** Unevenly spaced at the end, so that whatever goes round is seen to come back. */
const WATCHED_LAPS = [2, 3, 4, 5, 6, 11];
const LATE_LAP = 18;
/** Enough for a counter to carry out of its lowest byte, which shows its byte order. */
const LEAST_FRAMES = 300;

/** A delay line may keep room for a long block beside its delay. */
const MOST_SPARE_SLOTS = 8192;
const MOST_SLOTS_FOR_TWO_LAPS = 32;
/** A longer round is watched only in a ring that is nearly as large. */
const MOST_SAMPLES_A_ROUND = 2 ** 20;

/** Segments whose counter skips one value at each end, as in Rust's channels. It grows evenly only by whole segments. */
const SKIPPING_SEGMENTS = [31, 63];

/** What a message's header and padding may add to its length. */
const OVERHEADS = [4, 8, 2, 1, 12, 20];
const MOST_MESSAGES_A_LAP = 20_000;

/** In frames. What cannot be moved is watched for this long, in case the ring sets it back below a quarter of that. */
const LONG_WATCH = [1100, 2300, 3700, 7900, 13_100, 21_700, 33_100, 47_300, 70_100];

/** Each costs a pause in the debugger, in every ring. */
const MOST_VARIABLES = 32;

function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(least));
}

/** Twice each number of slots that the ring may have, since some indices run over two rounds. */
function frameLaps({ holds, size, shape, subject }: TrafficPlan, used: StateSnapshot): number[] {
  const samples = holds * shape.channels;
  const stored = new Set([...used.numbers.values()].map(({ value }) => value));
  // A much longer array is taken for the storage only if the ring also keeps its length, or chose it.
  const isKept = (length: number): boolean =>
    subject.whenFull === "grow" || stored.has(length) || stored.has(length - 1);
  const isLikely = (length: number): boolean => length <= 4 * samples + (isKept(length) ? MOST_SPARE_SLOTS : 4);
  const lengths = [...used.lengths].filter((length) => length > holds && isLikely(length));
  const slots = [holds, holds + 1, size.capacity, powerOfTwoFrom(holds + 1), samples + 1, ...lengths.slice(0, 4)];
  // A ring may keep one position over its slots and another over one more. Both come round only after their product.
  const both = holds <= MOST_SLOTS_FOR_TWO_LAPS ? [holds * (holds + 1)] : [];
  // Wide frames are back at the start of an array of samples long before as many frames have gone by.
  const isShort = (count: number): boolean => count * shape.channels <= Math.max(MOST_SAMPLES_A_ROUND, 4 * samples);
  return [...slots, ...both]
    .map((count) => (isShort(count) ? count : count / commonDivisor(count, shape.channels)))
    .filter((count) => count >= holds && isShort(count))
    .map((count) => 2 * count);
}

/** Records either run over the end of storage, or skip what is left of it. */
function messageLaps({ holds, batch: length }: TrafficPlan): number[] {
  const counts = OVERHEADS.flatMap((overhead) =>
    [holds, holds + 1, holds - 1].flatMap((bytes) => [
      bytes / commonDivisor(bytes, length + overhead),
      Math.floor(bytes / (length + overhead)),
    ]),
  );
  return counts.filter((count) => count > 0 && count <= MOST_MESSAGES_A_LAP).map((count) => 2 * count * length);
}

/** It only looked like a counter because the lap is not its own: it has wrapped already, and at no power of two. */
function isIndex({ wrap }: Counter, lap: number): boolean {
  return wrap !== undefined && wrap.modulus <= 4 * lap && (wrap.modulus & (wrap.modulus - 1n)) !== 0n;
}

/** Watches rings of one size while data flows through them. Undefined if one misbehaved meanwhile. */
export function surveyCounters(finder: CounterFinder, plan: TrafficPlan): Promise<CounterSurvey | undefined> {
  return unlessMisbehaved(survey(finder, plan));
}

async function survey(finder: CounterFinder, plan: TrafficPlan): Promise<CounterSurvey> {
  const { lap, withData } = await findLap(finder, plan);
  const usual = await surveyAt(finder, plan, lap, withData);
  if (usual.unmovable.length === 0 || !usual.foreign?.hasMovingAddress || plan.holds > MOST_SLOTS_FOR_TWO_LAPS)
    return usual;
  for (const slots of SKIPPING_SEGMENTS) {
    const other = await surveyAt(finder, plan, 2 * slots, withData);
    if (other.unmovable.length === 0) return other;
  }
  return usual;
}

async function surveyAt(
  finder: CounterFinder,
  plan: TrafficPlan,
  lap: number,
  withData?: StateSnapshot,
): Promise<CounterSurvey> {
  const late = Math.max(LATE_LAP, Math.ceil(LEAST_FRAMES / lap));
  const laps = [...WATCHED_LAPS, late, Math.ceil(1.5 * late)];
  const { traffic, snapshots, foreign } = await watchRing(finder, plan, { lap, laps, period: 1 });
  const changes = findChanges({
    snapshots,
    withData,
    foreign,
    laps: laps.map(BigInt),
    successive: SUCCESSIVE,
    largestStep: BigInt(16 * lap * plan.shape.channels),
  });
  const last = snapshots[snapshots.length - 1];
  const constants = [...snapshots[0].numbers]
    .filter(([name, { value }]) => value > 0xff && value < 2 ** 53 && last.numbers.get(name)?.value === value)
    .map(([, { value }]) => BigInt(Math.floor(Number(value))));
  const counters = changes.counters.every((counter) => isIndex(counter, lap)) ? [] : changes.counters;
  const found = keepMovable(finder, traffic, last, { ...changes, counters });
  const movable = await withoutBounded(finder, traffic, lap, found);
  if (finder.resetsInModule(movable.counters, traffic)) return surveyAt(finder, plan, lap, withData);
  return { ...movable, lap, constants, foreign, isPartial: snapshots.some((snapshot) => snapshot.isPartial) };
}

/**
 * With data that repeats every lap, the right lap leaves slots and indices as they were, and only counters differ.
 * Gives that lap, and the settled state of the ring that showed it.
 */
async function findLap(finder: CounterFinder, plan: TrafficPlan): Promise<{ lap: number; withData?: StateSnapshot }> {
  const laps = plan.hasLengths
    ? messageLaps(plan)
    : frameLaps(plan, await snapshotAt(finder, finder.open(plan), plan.holds, 2));
  let best: { lap: number; withData?: StateSnapshot; differences: number } = {
    lap: 2 * plan.holds,
    differences: Infinity,
  };
  for (const lap of new Set(laps)) {
    const { snapshots } = await watchRing(finder, plan, { lap, laps: [SETTLED_LAP, SETTLED_LAP + 1], period: lap });
    const differences = countDifferences(snapshots[0], snapshots[1]);
    if (differences < best.differences) best = { lap, withData: snapshots[0], differences };
    if (differences === 0) break;
  }
  return best;
}

/**
 * Tries setting each counter that only a debugger can set. A variable is met through each function that closes over
 * it, and one way to it is kept.
 */
function keepMovable(
  finder: CounterFinder,
  { ring }: Traffic,
  state: StateSnapshot,
  found: StateChanges,
): StateChanges {
  const access = finder.reader.access(ring);
  const counters: Counter[] = [];
  const covered = new Set<Counter>();
  let tries = 0;
  for (const counter of found.counters) {
    const { cell } = counter;
    const isVariable = cell.path.kind === "variable";
    if (covered.has(counter) || (isVariable && tries++ >= MOST_VARIABLES)) continue;
    const [accessor, value] = [cell.accessorIn(access), cell.valueIn(state)];
    if (value === undefined || accessor?.get() !== value) continue;
    if (isVariable) {
      accessor.set(value + 1n);
      const changed = finder.reader.snapshot(ring);
      accessor.set(value);
      for (const other of found.counters)
        if (other.cell.valueIn(changed) !== other.cell.valueIn(state)) covered.add(other);
    } else covered.add(counter);
    if (covered.has(counter)) counters.push(counter);
  }
  const left = found.counters.filter((counter) => !covered.has(counter));
  return { counters, unmovable: [...found.unmovable, ...left.map(({ cell }) => cell.name)] };
}

/** Leaves out what only grows for a while, as in a queue that now and then cuts the used part off its array. */
async function withoutBounded(
  finder: CounterFinder,
  traffic: Traffic,
  lap: number,
  found: StateChanges,
): Promise<StateChanges> {
  if (found.unmovable.length === 0 || traffic.written > LONG_WATCH[0] || traffic.plan.subject.offers.promises?.length)
    return found;
  const snapshots: StateSnapshot[] = [];
  for (const frames of LONG_WATCH) snapshots.push(await snapshotAt(finder, traffic, lap, Math.ceil(frames / lap)));
  const grows = (name: string): boolean => !isBounded(name, snapshots, traffic.written / 4);
  return { counters: found.counters.filter(({ cell }) => grows(cell.name)), unmovable: found.unmovable.filter(grows) };
}
