import { range } from "../../../core/sizes.js";
import { layoutOf } from "../../../spec/layouts.js";
import type { Op } from "../../../spec/op.js";
import { Random } from "../../../spec/random.js";
import { channelsFor, type Subject } from "../../../spec/subject.js";
import type { SearchBounds } from "./effort.js";
import { CHANNELS, hasManyConsumers, hasManyProducers } from "./plan.js";
import { isPlayable, type RacingScenario } from "./script.js";
import { type SideOps, sidesOf } from "./side-ops.js";
import { setupFor, smallCapacities } from "./starts.js";

const MOST = { capacity: 8, producers: 3, consumers: 2, calls: 12 };
const FEWEST_CALLS = 8;
/** One call in this many does something other than move data. */
const OTHER_CALLS = 6;

function randomOp(random: Random, side: SideOps, held: number, hasLengths: boolean): Op {
  const count = random.between(
    1,
    hasLengths || random.below(4) === 0 ? Math.min(held, 4 * MOST.capacity) : Math.min(held, 2),
  );
  const amount = hasLengths ? 1 : count;
  const others = (["count", "look", "skip", "wait"] as const).flatMap((effect) => side.all({ effect }, amount));
  const choices = random.below(OTHER_CALLS) === 0 ? [...others, ...side.discards()] : [];
  return random.pick(choices.length > 0 ? choices : side.moves(count));
}

function randomScenario(ring: Subject, random: Random, isFullSize: boolean): RacingScenario {
  const { hasLengths } = layoutOf(ring);
  const sideCount = (isAllowed: boolean, most: number): number =>
    !isAllowed ? 1 : isFullSize ? most : random.between(1, most);
  const size = {
    capacity: random.pick(smallCapacities(ring, MOST.capacity)),
    channels: channelsFor(ring, CHANNELS)[0],
    producers: sideCount(hasManyProducers(ring), MOST.producers),
    consumers: sideCount(hasManyConsumers(ring), MOST.consumers),
  };
  const held = ring.holds(size.capacity);
  const { producer, consumer } = sidesOf(ring, held);
  const threads = range(0, size.producers + size.consumers - 1).map((thread) =>
    range(1, random.between(FEWEST_CALLS, MOST.calls)).map(() =>
      randomOp(random, thread < size.producers ? producer : consumer, held, hasLengths),
    ),
  );
  const scenario = { ...size, calls: setupFor(ring, size, { position: random.below(held + 1), fill: 0 }), threads };
  return isPlayable(ring, scenario) ? scenario : { ...scenario, calls: [] };
}

/** Scenarios with too many schedules to try them all. Every second one has as many threads as there may be. */
export function longScenarios(ring: Subject, { sampled }: SearchBounds, seed: number): RacingScenario[] {
  const count = ring.delay ? 0 : ring.threads === "spsc" ? sampled.ofTwo : sampled.ofMore;
  return range(1, count).map((index) => randomScenario(ring, new Random(seed, index), index % 2 === 0));
}

/** Whether a scenario has more calls than any of those that are searched exhaustively. */
export function isLong({ threads }: RacingScenario): boolean {
  return threads.flat().length > 6 || threads.filter(({ length }) => length > 0).length > 3;
}
