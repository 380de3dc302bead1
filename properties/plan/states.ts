import type { Effort } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import { EPISODES } from "./episodes.js";
import { type Plan, stylesOf } from "./plan.js";
import { distinct, range, sizeOf, smallestCapacities, usableCapacities, withSides } from "./sizes.js";
import { byEffort, type Sketch, type Sweep } from "./sweep.js";

/** A ring that has moved on by `start` frames, and then has `depth` queued. */
interface State {
  readonly capacity: number;
  readonly start: number;
  readonly depth: number;
}

/** The largest capacity at which every position and depth is tried. */
const MOST_IN_FULL = 12;

function statesAt(capacity: number, holds: number, laps: number): State[] {
  const half = holds >> 1;
  const isSmall = holds <= MOST_IN_FULL;
  // One more than a lap, for a ring with a spare slot.
  const starts = isSmall ? range(0, laps * (holds + 1)) : [0, half + 1, holds - 1, 2 * holds - 2];
  const depths = isSmall ? range(0, holds) : [0, 3, half + 2, holds];
  return starts.flatMap((start) => depths.map((depth) => ({ capacity, start, depth })));
}

function statesOf(ring: Subject, effort: Effort): State[] {
  if (ring.layout === "messages") {
    return usableCapacities(ring, byEffort(effort, [32], [32, 64], [24, 32, 50, 64, 128])).flatMap((capacity) =>
      range(0, 11).flatMap((start) => range(0, 3).map((depth) => ({ capacity, start, depth }))),
    );
  }
  const small = smallestCapacities(ring, byEffort(effort, 4, 7, MOST_IN_FULL));
  const larger = usableCapacities(ring, byEffort(effort, [], [16, 150], [16, 33, 64, 150, 600])).slice(0, 5);
  return distinct([...small, ...larger]).flatMap((capacity) => {
    const holds = ring.holds(capacity);
    return statesAt(capacity, holds, holds <= byEffort(effort, 2, 4, MOST_IN_FULL) ? 2 : 1);
  });
}

/** Each episode, from every wrap position and every depth of the smallest rings and from a few of larger ones. */
export function episodeSweeps(ring: Subject, effort: Effort): Sweep[] {
  const states = statesOf(ring, effort);
  const styles = stylesOf(ring);
  return EPISODES.filter((episode) => episode.appliesTo(ring)).map(({ name, takes, inEveryStyle, isCrowded }) => ({
    name,
    sketches: states.flatMap(({ capacity, start, depth }, turn) =>
      (inEveryStyle ? styles : styles.slice(0, 1)).flatMap((style) =>
        takes.map((take, index): Sketch => {
          // Divided, so that the channel count does not move in step with what an episode makes of `turn`.
          const size = sizeOf(ring, capacity, Math.floor(turn / 5) + index, capacity > MOST_IN_FULL ? 2 : 3);
          const draw = (plan: Plan): void => {
            take(plan.advance(start).write(depth), turn);
            plan.drain();
          };
          return { size: isCrowded ? withSides(ring, size, 2 + (Math.floor(turn / 7) % 2)) : size, style, draw };
        }),
      ),
    ),
  }));
}
