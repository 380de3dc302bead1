import { basicPairs, moveOps, type Plan } from "../../core/plan.js";
import { canMake } from "../../core/scenario.js";
import { distinct, range } from "../../core/sizes.js";
import { layoutOf } from "../../spec/layouts.js";
import type { Op } from "../../spec/op.js";
import type { Effort } from "../../spec/results.js";
import { longestMessage, type Subject } from "../../spec/subject.js";
import { sizeOf, smallestCapacities } from "./sizes.js";
import { allPairs, byEffort, type LazyScenario, type Sweep } from "./sweep.js";

const OTHER_CALLS: readonly Op[] = [
  { op: "available" },
  { op: "available", side: "producer" },
  { op: "peek" },
  { op: "skip", count: 1 },
  { op: "clear" },
  { op: "reset" },
  { op: "flush" },
];

/** The plainest calls with their smallest counts; and each call that moves data or changes the ring, once. */
function alphabets(ring: Subject, capacity: number): Op[][] {
  const [{ put, take }] = basicPairs(ring);
  const { hasLengths } = layoutOf(ring);
  const longest = longestMessage(ring, ring.holds(capacity));
  const plain = hasLengths
    ? [...distinct([0, longest >> 1, longest]).flatMap((length) => moveOps(put, 1, { length })), ...moveOps(take, 1)]
    : [1, 2].flatMap((count) => [...moveOps(put, count), ...moveOps(take, count)]);
  const moves = new Set(allPairs(ring).flatMap((pair) => [pair.put, pair.take]));
  const ones = [...moves].flatMap((call) => moveOps(call, 1, hasLengths && call.effect === "put" ? { length: 1 } : {}));
  const wide = [...ones, ...OTHER_CALLS.filter((op) => canMake(ring, op))];
  return wide.length > 2 ? [plain, wide] : [plain];
}

/** Every sequence of calls at the smallest capacities, as long as the effort allows. */
export function everySequence(ring: Subject, effort: Effort): Sweep {
  const most = byEffort(effort, 128, 350, 70_000);
  const scenarios = smallestCapacities(ring, byEffort(effort, 2, 3, 3)).flatMap((capacity) => {
    const size = sizeOf(ring, capacity);
    return alphabets(ring, capacity).flatMap((alphabet) => {
      const length = Math.floor(Math.log(most + 0.5) / Math.log(alphabet.length));
      const digits = range(0, length - 1).map((place) => alphabet.length ** place);
      return range(0, alphabet.length ** length - 1).map((number): LazyScenario => {
        const build = (plan: Plan): unknown =>
          plan.add(...digits.map((worth) => alphabet[Math.floor(number / worth) % alphabet.length])).drain();
        return { size, build };
      });
    });
  });
  return { name: "every short sequence", scenarios };
}
