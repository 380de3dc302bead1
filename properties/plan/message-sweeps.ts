import { basicPairs, type Plan } from "../../core/plan.js";
import { distinct, range, usableCapacities } from "../../core/sizes.js";
import type { Effort } from "../../spec/results.js";
import { longestMessage, type Subject } from "../../spec/subject.js";
import { around } from "./sizes.js";
import { allPairs, byEffort, type LazyScenario, type Sweep } from "./sweep.js";

/** The longest message to aim at. Without `maxMessage`, a guess on the long side. */
function longestAt(ring: Subject, capacity: number): number {
  return ring.maxMessage ? longestMessage(ring, ring.holds(capacity)) : ring.holds(capacity) >> 1;
}

/** Every length up to `longest`, or for a large ring those near the two ends. */
function lengthsUpTo(longest: number): number[] {
  return longest <= 130
    ? range(0, longest)
    : distinct([...range(0, 24), ...range(longest - 40, longest), longest >> 1]);
}

function pass(plan: Plan, length: number): Plan {
  return plan.write(1, { length }).read(1);
}

/** The most messages of one length that are sent to get near the end of storage. */
const MOST_LEADING = 400;

/** The size of a header is unknown, so leading messages of every length move the next one onto every position. */
function steering(ring: Subject, capacities: readonly number[]): LazyScenario[] {
  const pairs = basicPairs(ring);
  return capacities.flatMap((capacity) => {
    const longest = longestAt(ring, capacity);
    const lap = Math.min(MOST_LEADING, Math.floor(ring.holds(capacity) / (longest + 1)));
    const leadings =
      lap <= 4
        ? range(0, lap)
        : distinct([0, ...[8, 4, 2, 1].map((header) => Math.floor((lap * (longest + 1)) / (longest + header)) - 1)]);
    return leadings.flatMap((leading) =>
      lengthsUpTo(longest).flatMap((lead) =>
        distinct([0, 1, longest >> 1, longest], 0, longest).map((length, turn): LazyScenario => {
          const build = (plan: Plan): void => {
            for (let sent = 0; sent < leading; sent++) pass(plan, longest);
            pass(pass(plan, lead), length).write(2, { length }).write(1, { length: lead }).drain();
          };
          return { size: { capacity }, pair: pairs[(lead + turn) % pairs.length], build };
        }),
      ),
    );
  });
}

/** Laps of messages of one length: with the ring empty between them, and then with it kept full. */
function laps(plan: Plan, length: number): void {
  plan.messageLength = length;
  const count = Math.min(plan.capacity, 24);
  plan.advance(2 * count + 2).fill();
  for (let sent = 0; sent < count; sent++) plan.read(1).write(2);
  plan.look().drain();
}

function evenLengths(ring: Subject, capacities: readonly number[]): LazyScenario[] {
  return capacities.flatMap((capacity) =>
    lengthsUpTo(longestAt(ring, capacity)).flatMap((length) =>
      allPairs(ring).map((pair) => ({ size: { capacity }, pair, build: (plan: Plan) => laps(plan, length) })),
    ),
  );
}

/** The longest message and the shortest at each capacity, and then some that are too long. */
function everyCapacity(ring: Subject, effort: Effort): LazyScenario[] {
  const wanted = [...range(16, byEffort(effort, 64, 130, 520)), ...around(128, 256), 1000, 1024, 4096];
  return usableCapacities(ring, wanted).map((capacity) => {
    const longest = longestAt(ring, capacity);
    const build = (plan: Plan): void => {
      for (const length of [longest, 0, longest, Math.min(longest, 5), longest, longest >> 1, longest])
        pass(plan, length);
      plan.write(4, { length: longest >> 2 }).drain();
      for (const length of [longest + 1, Math.max(longest, ring.holds(capacity))]) pass(pass(plan, length), 0);
    };
    return { size: { capacity }, build };
  });
}

/** Lengths at which a header of one, two or a varying number of bytes runs out. */
function longMessages(ring: Subject, effort: Effort): LazyScenario[] {
  const limits = byEffort(
    effort,
    [127, 255, 65_535],
    [127, 255, 16_383, 32_767, 65_535],
    [127, 255, 16_383, 32_767, 65_535, 131_071],
  );
  return limits.flatMap((limit) => {
    const capacities = usableCapacities(ring, [4 * (limit + 1) + 64]);
    const capacity = capacities.find((each) => longestAt(ring, each) > limit + 1) ?? capacities[capacities.length - 1];
    const lengths = distinct([limit - 1, limit, limit + 1, limit + 2], 0, ring.holds(capacity));
    const rounds = limit > 255 && effort === "quick" ? 1 : 2;
    const build = (plan: Plan): void => {
      for (let round = 0; round < rounds; round++)
        for (const length of lengths) plan.write(1, { length }).write(1, { length: 0 }).empty();
    };
    return basicPairs(ring).map((pair) => ({ size: { capacity }, pair, build }));
  });
}

/** Sweeps over the lengths of messages and the places where they fall. */
export function messageSweeps(ring: Subject, effort: Effort): Sweep[] {
  const capacities = usableCapacities(
    ring,
    byEffort(effort, [16, 32, 64], [16, 24, 32, 37, 64, 100, 128], [...range(16, 72), 100, 128]),
  );
  return [
    { name: "messages of one length", scenarios: evenLengths(ring, capacities) },
    { name: "messages at every position", scenarios: steering(ring, capacities) },
    { name: "every small capacity", scenarios: everyCapacity(ring, effort) },
    { name: "long messages", scenarios: longMessages(ring, effort) },
  ];
}
