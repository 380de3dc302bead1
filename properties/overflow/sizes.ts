import { layoutOf } from "../../spec/layouts.js";
import { isSingle, ROLES, transfersOf } from "../../spec/offered.js";
import type { Effort } from "../../spec/stage.js";
import { capacitiesFor, channelsFor, type Subject } from "../../spec/subject.js";

type Size = { readonly capacity: number; readonly channels: number };

/** The smallest come first, so that a failure is shown in one of them. With a spare slot or without, some are powers of two. */
const CAPACITIES: Readonly<Record<Effort, readonly number[]>> = {
  quick: [3, 4, 10],
  default: [3, 4, 10, 48_000],
  thorough: [3, 4, 1, 2, 5, 7, 10, 16, 100, 441, 1000, 4096, 48_000],
};
const MESSAGE_CAPACITIES: Readonly<Record<Effort, readonly number[]>> = {
  quick: [120, 128],
  default: [120, 128, 1000],
  thorough: [120, 128, 100, 127, 1000, 4096, 48_000],
};
/** A ring that moves one element a call is not given more than this, unless it insists. */
export const LARGEST_FOR_SINGLES = 1000;
const MOST_LISTED = 6;

/** One second of sound. Being no power of two, it divides the range of no counter. */
const STREAM_CAPACITY = 48_000;

/**
 * Above three channels a ring gets fewer frames. One with a spare sample is back at its first slot only after as many
 * frames as it has samples, so its lap grows with the square of the channels.
 */
function narrowed(capacity: number, channels: number): number {
  return Math.min(capacity, Math.max(10, Math.floor((9 * STREAM_CAPACITY) / channels ** 2 / 10) * 10));
}

function isPowerOfTwo(value: number): boolean {
  return Number.isInteger(Math.log2(value));
}

export function movesChunks(subject: Subject): boolean {
  const hasBulk = ROLES.every((side) => !transfersOf(subject, side, { isBasic: true }).every(isSingle));
  return hasBulk || layoutOf(subject).hasLengths;
}

/** The sizes at which counters are moved. */
export function movingSizes(subject: Subject, effort: Effort): Size[] {
  const wanted = (layoutOf(subject).hasLengths ? MESSAGE_CAPACITIES : CAPACITIES)[effort];
  const allowed = capacitiesFor(
    subject,
    wanted.filter((capacity) => capacity <= LARGEST_FOR_SINGLES || movesChunks(subject)),
  );
  const capacities = subject.capacities ? spread(allowed, effort) : allowed;
  // Three channels divide no power of two either.
  const channels = channelsFor(subject, [1, 3, 2]);
  const sizes = capacities.map((capacity, index) => {
    const count = channels[index % channels.length];
    return { capacity: subject.capacities ? capacity : narrowed(capacity, count), channels: count };
  });
  const unused = channels.slice(sizes.length).map((count) => ({ capacity: capacities[0], channels: count }));
  return [...sizes, ...unused];
}

/** A few of an adapter's own capacities: the smallest of either kind, and the largest. */
function spread(listed: readonly number[], effort: Effort): number[] {
  const sorted = [...listed].sort((one, other) => one - other);
  if (effort === "thorough" || sorted.length <= MOST_LISTED) return sorted;
  const roomy = sorted.filter((capacity) => capacity > 2);
  const others = roomy.filter((capacity) => !isPowerOfTwo(capacity));
  const chosen = [...others.slice(0, 3), ...roomy.filter(isPowerOfTwo).slice(0, 2), ...sorted.slice(-1)];
  return sorted.filter((capacity) => chosen.includes(capacity));
}

/**
 * The sizes to stream at: the fewest channels and, since a ring may count samples, an odd number of them too.
 *
 * @param hasSpareSlot Then one frame less makes its storage a round length, at which copies stay aligned.
 * @param isShifting Each call moves all that is queued, so a large ring would get nowhere.
 */
export function streamingSizes(subject: Subject, hasSpareSlot: boolean, isShifting: boolean): Size[] {
  const channels = [...channelsFor(subject, [1, 3])].sort((one, other) => one - other);
  const odd = channels.slice(1).find((count) => !isPowerOfTwo(count));
  return [channels[0], ...(odd ? [odd] : [])].map((count) => {
    const allowed = capacitiesFor(subject, [
      narrowed(isShifting ? LARGEST_FOR_SINGLES : STREAM_CAPACITY, count) - Number(hasSpareSlot),
    ]);
    const uneven = allowed.filter((capacity) => !isPowerOfTwo(capacity) && !isPowerOfTwo(subject.holds(capacity)));
    return { capacity: Math.max(...(uneven.length > 0 ? uneven : allowed)), channels: count };
  });
}
