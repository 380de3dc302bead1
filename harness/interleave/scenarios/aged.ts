/* Scenarios that start with a ring's counters just short of a limit, for faults that need both an overflow and a race. */
import { isDeepStrictEqual } from "node:util";
import { nodeTools } from "../../../core/counters/inspector.js";
import { buffersOf, type CounterShift, findCounterShifts } from "../../../core/counters/shift.js";
import { drainOf, fillOf } from "../../../core/racing-scenario.js";
import { misfit } from "../../../core/replay/fields.js";
import { type ScenarioSize, sizeOfScenario } from "../../../core/scenario.js";
import { distinct, range } from "../../../core/sizes.js";
import { layoutOf } from "../../../spec/layouts.js";
import type { Op } from "../../../spec/op.js";
import type { StageContext } from "../../../spec/stage.js";
import { channelsFor, requestFor, type Subject } from "../../../spec/subject.js";
import { BOUNDS } from "./effort.js";
import { CHANNELS, hasManyConsumers, hasManyProducers, type ScenarioGroup } from "./plan.js";
import { isPlayable, type RacingScenario } from "./script.js";
import { sidesOf } from "./side-ops.js";
import { setupFor, smallCapacities } from "./starts.js";

/** The way to a limit is made by calls, of which a token holds only so many. */
const MOST_SETUP_CALLS = 160;
const MOST_FRAMES_TO_LIMIT = 5000;
/** Where a limit comes is known to within this many frames. */
const UNCERTAINTY = 1;

async function shiftsFor({ ring, source, progress }: StageContext, size: ScenarioSize): Promise<CounterShift[]> {
  progress("looking for counters");
  const tools = nodeTools(source.code);
  try {
    return await findCounterShifts(ring, size, tools);
  } finally {
    tools.close();
  }
}

/** The set-ups after which the next frame in, or the next frame out, takes a counter to its limit. */
function setupsNear(ring: Subject, size: ScenarioSize, { framesToLimit, messageLength: length }: CounterShift): Op[][] {
  const held = ring.holds(size.capacity);
  const nearby = range(framesToLimit - 1 - UNCERTAINTY, framesToLimit - 1 + UNCERTAINTY);
  const { hasLengths } = layoutOf(ring);
  return distinct(hasLengths ? [0, 1] : [0, 1, held]).flatMap((fill) =>
    distinct([...nearby, ...nearby.map((position) => position - fill)]).map((position) => {
      if (!hasLengths) return setupFor(ring, size, { position, fill });
      const put = { ...fillOf(ring, 1, held), length };
      const readers = range(0, ring.threads === "broadcast" ? (size.consumers ?? 1) - 1 : 0);
      const round = [put, ...readers.map((by) => drainOf(ring, 1, by))];
      return [...range(1, position).flatMap(() => round), ...range(1, fill).map(() => put)];
    }),
  );
}

function groupsNear(ring: Subject, size: ScenarioSize, shift: CounterShift): ScenarioGroup[] {
  const { producers = 1, consumers = 1 } = size;
  const { producer, consumer } = sidesOf(ring, ring.holds(size.capacity));
  const aged = { start: shift.start, writes: shift.writes };
  return setupsNear(ring, size, shift).map((calls) => {
    const [put, take] = [[producer.move(shift.messageLength ?? 1)], [consumer.move(1)]];
    const pairs = [
      [put, take],
      ...consumer
        .all({ effect: "count" })
        .slice(0, 1)
        .map((count) => [put, [count]]),
      ...producer
        .all({ effect: "count" })
        .slice(0, 1)
        .map((count) => [[count], take]),
    ];
    const all = producers > 1 ? [[put, put, []]] : consumers > 1 ? [[[], take, take]] : pairs;
    const scenarios = all.map((threads) => ({ ...size, aged, calls, threads }));
    return scenarios.filter((scenario) => calls.length <= MOST_SETUP_CALLS && isPlayable(ring, scenario));
  });
}

export async function agedScenarios(context: StageContext): Promise<ScenarioGroup[]> {
  const { ring, effort } = context;
  const capacities = ring.delay ? [] : smallCapacities(ring, 4).filter((capacity) => ring.holds(capacity) > 1);
  const groups: ScenarioGroup[] = [];
  for (const capacity of capacities.slice(0, BOUNDS[effort].agedCapacities)) {
    const pair = { capacity, channels: channelsFor(ring, CHANNELS)[0] };
    const rivals = [hasManyProducers(ring) && { producers: 2 }, hasManyConsumers(ring) && { consumers: 2 }];
    for (const size of [pair, ...rivals.flatMap((more) => (more ? { ...pair, ...more } : []))]) {
      for (const shift of await shiftsFor(context, size)) {
        if (shift.framesToLimit <= MOST_FRAMES_TO_LIMIT) groups.push(...groupsNear(ring, size, shift));
      }
    }
  }
  return groups.filter(({ length }) => length > 0);
}

/** Insists that the counters of a token lie in this ring's memory. */
export function checkAgedFits(ring: Subject, scenario: RacingScenario): void {
  const buffers = scenario.aged ? buffersOf(ring.createRing(requestFor(ring, scenario))) : [];
  const isInside = ({ buffer, offset, bytes }: CounterShift["writes"][number]): boolean =>
    offset + bytes.length <= (buffers[buffer]?.byteLength ?? -1);
  if (scenario.aged?.writes.every(isInside) === false) throw misfit("counters at other places in memory");
}

/** Whether the start of a token is still one that the ring is shown to reach. */
export async function isReachable(context: StageContext, scenario: RacingScenario): Promise<boolean> {
  const { aged } = scenario;
  if (!aged) return true;
  const shifts = await shiftsFor(context, sizeOfScenario(scenario));
  return shifts.some(({ writes }) => isDeepStrictEqual(writes, aged.writes));
}
