import { basicPairs, type Plan } from "../../core/plan.js";
import { distinct, range, usableCapacities } from "../../core/sizes.js";
import { layoutOf } from "../../spec/layouts.js";
import type { Effort } from "../../spec/results.js";
import type { Subject } from "../../spec/subject.js";
import { CONTROL_PATTERNS } from "./control-patterns.js";
import { MOVING_PATTERNS, transferPatterns } from "./moving-patterns.js";
import { sizeOf, smallestCapacities, withSides } from "./sizes.js";
import { byEffort, pairsAt, type LazyScenario, type Sweep } from "./sweep.js";

/** A ring that has moved on by `start` frames, and then has `depth` queued. */
interface State {
  readonly capacity: number;
  readonly start: number;
  readonly depth: number;
}

/** Every position and depth, over a number of laps. A lap is one longer in a ring with a spare slot. */
function everyState(capacity: number, holds: number, laps: number): State[] {
  return range(0, laps * (holds + 1)).flatMap((start) => range(0, holds).map((depth) => ({ capacity, start, depth })));
}

/** A few states, with the data or the room before, at and across the end of storage. */
function edgeStates(capacity: number, holds: number): State[] {
  const half = holds >> 1;
  const pairs = [
    [0, 0],
    [0, holds],
    [1, half],
    [half + 1, 1],
    [half + 1, holds],
    [holds - 1, 0],
    [holds - 1, 3],
    [2 * holds - 2, half + 1],
  ];
  return pairs.map(([start, depth]) => ({ capacity, start, depth: Math.min(depth, holds) }));
}

function statesOf(ring: Subject, effort: Effort): State[] {
  if (layoutOf(ring).hasLengths) {
    return usableCapacities(ring, byEffort(effort, [32], [32, 64], [24, 32, 50, 64, 128])).flatMap((capacity) =>
      range(0, 11).flatMap((start) => range(0, 3).map((depth) => ({ capacity, start, depth }))),
    );
  }
  const mostInFull = byEffort(effort, 3, 4, 12);
  const larger = usableCapacities(ring, byEffort(effort, [4], [7, 16, 150], [16, 33, 64, 150, 600])).slice(0, 5);
  return distinct([...smallestCapacities(ring, mostInFull), ...larger]).flatMap((capacity) => {
    const holds = ring.holds(capacity);
    const laps = holds <= byEffort(effort, 1, 2, 12) ? 2 : 1;
    return holds <= mostInFull ? everyState(capacity, holds, laps) : edgeStates(capacity, holds);
  });
}

/** Each pattern, from every wrap position and every depth of the smallest rings and from a few of larger ones. */
export function patternSweeps(ring: Subject, effort: Effort): Sweep[] {
  const states = statesOf(ring, effort);
  const patterns = [...MOVING_PATTERNS, ...transferPatterns(ring), ...CONTROL_PATTERNS].filter((pattern) =>
    pattern.appliesTo(ring),
  );
  return patterns.map(({ name, forms, withEveryPair, hasSeveralSides }) => ({
    name,
    scenarios: states.flatMap(({ capacity, start, depth }, turn) =>
      (withEveryPair ? pairsAt(ring, capacity) : basicPairs(ring).slice(0, 1)).flatMap((pair) =>
        forms.map((form, index): LazyScenario => {
          // Divided, so that the channel count does not move in step with what a pattern makes of `turn`.
          const size = sizeOf(ring, capacity, Math.floor(turn / 5) + index, capacity > 16 ? 2 : 3);
          const build = (plan: Plan): void => {
            form(plan.advance(start).write(depth), turn);
            plan.drain();
          };
          return { size: hasSeveralSides ? withSides(ring, size, 2 + (Math.floor(turn / 7) % 2)) : size, pair, build };
        }),
      ),
    ),
  }));
}
