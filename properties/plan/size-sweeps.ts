import { basicPairs, type CallPair, type Extras, type Plan } from "../../core/plan.js";
import { channelCounts, distinct, range, usableCapacities } from "../../core/sizes.js";
import type { Call } from "../../spec/calls.js";
import { ARRAY_TYPES } from "../../spec/elements.js";
import { isSingle } from "../../spec/offered.js";
import type { Effort } from "../../spec/results.js";
import type { Subject } from "../../spec/subject.js";
import { around, capacityHolding, sizeOf } from "./sizes.js";
import { steadyBlocks } from "./steady-blocks.js";
import { allPairs, byEffort, movesSingly, pairsAt, type LazyScenario, type Sweep } from "./sweep.js";

/** Above this, a ring that moves one frame a call is not read out from full: some take time in step with their size. */
const MOST_READ_SINGLY = 1100;

const AUDIO_CHUNKS = [128, 1024, 441, 4096, 480];

/** Three laps and more: exactly full and exactly empty at several positions, and copies split at each end. */
function threeLaps(plan: Plan, looks: boolean): void {
  const { capacity } = plan;
  const look = (): unknown => looks && plan.look();
  look();
  for (const shift of [1, Math.max(1, capacity >> 1), Math.max(1, (capacity >> 1) - 2)]) {
    plan.fill();
    look();
    plan.write(1).read(shift);
    look();
    plan.write(plan.room + (looks ? 0 : 1));
    look();
    plan.drain();
    look();
  }
}

/** Over a lap in chunks, with the ring never more than two chunks full; then full, and over. */
function stream(plan: Plan, chunk: number): void {
  const count = Math.min(chunk, plan.capacity >> 1);
  plan.write(count);
  for (let moved = 0; moved < plan.capacity + count; moved += count) plan.write(count).read(count);
  plan.look().fill().look().write(1).read(count).look();
  if (!movesSingly(plan.pair)) plan.drain();
}

function everyCapacity(ring: Subject, effort: Effort): LazyScenario[] {
  const usual = [
    100,
    ...around(128, 256),
    441,
    480,
    ...byEffort(effort, [512, 1024], around(512, 1024), around(512, 1024)),
  ];
  const every = range(1, byEffort(effort, 64, 72, 520));
  return allPairs(ring).flatMap((pair, index) => {
    const isSingly = movesSingly(pair);
    const singly = index === 0 ? [...every, ...around(128, 256), 1024] : range(1, byEffort(effort, 9, 24, 260));
    const capacities = usableCapacities(
      ring,
      isSingly || !pair.put.isBasic || !pair.take.isBasic
        ? [...singly, ...(isSingly ? [] : [128, 441, 1100])]
        : [...every, ...usual],
    );
    return capacities
      .filter((capacity) => capacity <= MOST_READ_SINGLY)
      .flatMap((capacity) =>
        (capacity <= 9 || (index === 0 && !isSingly) ? [false, true] : [true]).map((looks) => ({
          size: sizeOf(ring, capacity),
          pair,
          build: (plan: Plan) => threeLaps(plan, looks),
        })),
      );
  });
}

function audioSizes(ring: Subject, effort: Effort): LazyScenario[] {
  const usual = [2048, 4096, 4410, 8192, 44_100, 48_000, 65_537];
  const all = [...usual, ...around(2048, 4096, 8192, 32_768, 65_535), 4800, 16_384, 22_050, 88_200, 96_000, 192_000];
  const large = (wanted: number[]): number[] =>
    usableCapacities(ring, wanted).filter((capacity) => capacity > MOST_READ_SINGLY);
  const streamed = (pair: CallPair, wanted: number[]): LazyScenario[] =>
    large(wanted).map((capacity, turn) => ({
      size: sizeOf(ring, capacity, capacity > 8192 ? 0 : 1),
      pair,
      build: (plan) => stream(plan, movesSingly(pair) ? 128 : AUDIO_CHUNKS[turn % AUDIO_CHUNKS.length]),
    }));
  const lapped = (pair: CallPair, wanted: number[]): LazyScenario[] =>
    large(wanted).map((capacity) => ({ size: sizeOf(ring, capacity), pair, build: (plan) => threeLaps(plan, true) }));
  const [plain, ...others] = basicPairs(ring);
  if (movesSingly(plain)) return streamed(plain, byEffort(effort, [2048], [4096, 48_000], all));
  return [
    ...streamed(plain, byEffort(effort, [4096], [2048, 4096, 4410, 8192, 48_000], all)),
    ...lapped(plain, byEffort(effort, [48_000], usual, all)),
    ...others.flatMap((pair) => (movesSingly(pair) ? [] : lapped(pair, byEffort(effort, [], [4096, 48_000], all)))),
  ];
}

function everyChannelCount(ring: Subject, effort: Effort): LazyScenario[] {
  const capacities = usableCapacities(ring, [...range(1, byEffort(effort, 3, 5, 33)), 16, 130]);
  return range(1, channelCounts(ring).length - 1).flatMap((turn) =>
    capacities.flatMap((capacity) =>
      pairsAt(ring, capacity).map((pair) => ({
        size: sizeOf(ring, capacity, turn),
        pair,
        build: (plan: Plan) => threeLaps(plan, true),
      })),
    ),
  );
}

function manyLaps(ring: Subject, effort: Effort): LazyScenario[] {
  const laps = byEffort(effort, 8, 20, 600);
  const unread = (plan: Plan): void => {
    for (let lap = 0; lap < laps; lap++) plan.write(1 + (lap % 2) * plan.capacity);
    plan
      .look()
      .write(3 * plan.capacity + 1)
      .look()
      .drain();
  };
  const sliding = (plan: Plan): void => {
    plan.write(plan.capacity >> 1);
    for (let step = 0; step < laps * Math.min(plan.capacity, 8); step++) plan.write(1).read(1);
    plan.look().drain();
  };
  return usableCapacities(ring, [1, 2, 3, 4, 7]).flatMap((capacity) =>
    basicPairs(ring).flatMap((pair) =>
      [unread, sliding].map((build) => ({ size: sizeOf(ring, capacity), pair, build })),
    ),
  );
}

/** The ways to put a chunk at `shift` elements from the start of its buffer. */
function placings(ring: Subject): ((shift: number) => Extras)[] {
  return [
    () => ({}),
    ...(ring.element === "any" ? [] : [(view: number): Extras => ({ view })]),
    ...(ring.ranges ? [(offset: number): Extras => ({ offset, after: 1 })] : []),
  ];
}

/** Moves chunks of one length at each alignment of ring and array, whole and split at the end of storage. */
function aligned(plan: Plan, length: number, place: (shift: number) => Extras, alignments: number): void {
  const count = Math.min(length, plan.capacity);
  const extras = ({ carrier }: Call, shift: number): Extras => (carrier === "array" ? place(shift) : {});
  const pass = (into: number, outOf: number): unknown =>
    plan.write(count, extras(plan.pair.put, into)).read(count, extras(plan.pair.take, outOf));
  for (let shift = 0; shift < alignments; shift++) {
    pass(shift, alignments - 1 - shift);
    if (count % 2 === 0) plan.advance(1);
    pass(shift, shift);
  }
  for (const firstPart of distinct([1, count >> 1, count - 1], 1)) {
    const position = plan.model.written % plan.capacity;
    plan.advance((2 * plan.capacity - firstPart - position) % plan.capacity);
    pass(firstPart % alignments, (firstPart + 1) % alignments);
  }
  plan.drain();
}

function chunkLengths(ring: Subject, effort: Effort): LazyScenario[] {
  const quick = [...range(5, 9), ...around(16, 32, 64, 128, 256), 24, 48, 96, 441, 1024, 1025];
  const usual = [...quick, ...range(5, 72), ...around(96, 192, 384, 512, 1024, 2048), 480, 600, 4096, 4097];
  const lengths = distinct(byEffort(effort, quick, usual, [...usual, ...range(73, 520), ...around(8192, 16_384)]));
  const bytes = ring.element === "any" ? 8 : ARRAY_TYPES[ring.element].BYTES_PER_ELEMENT;
  const pairs = basicPairs(ring).filter(({ put, take }) => !isSingle(put) || !isSingle(take));
  return lengths.flatMap((length, turn) =>
    pairs.flatMap((pair, index) =>
      placings(ring)
        .slice(0, index === 0 ? Infinity : 1)
        .filter(() => length <= (movesSingly(pair) ? 260 : Infinity))
        .map((place) => ({
          size: sizeOf(ring, capacityHolding(ring, length + (length >> 1) + 1), turn, length > 130 ? 2 : 3),
          pair,
          build: (plan: Plan) => aligned(plan, length, place, Math.max(2, 8 / bytes)),
        })),
    ),
  );
}

/** Sweeps over the sizes of a ring of elements or frames, and of its chunks. */
export function sizeSweeps(ring: Subject, effort: Effort): Sweep[] {
  return [
    { name: "every small capacity", scenarios: everyCapacity(ring, effort) },
    { name: "every channel count", scenarios: everyChannelCount(ring, effort) },
    { name: "many laps", scenarios: manyLaps(ring, effort) },
    { name: "chunk lengths and alignments", scenarios: chunkLengths(ring, effort) },
    steadyBlocks(ring, effort),
    { name: "audio sizes", scenarios: audioSizes(ring, effort) },
  ];
}
