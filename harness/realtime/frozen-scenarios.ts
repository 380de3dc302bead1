import type { ScenarioSize } from "../../core/scenario.js";
import { layoutOf } from "../../spec/layouts.js";
import { callOf, type Op } from "../../spec/op.js";
import type { Effort } from "../../spec/stage.js";
import { capacitiesFor, channelsFor, type Subject } from "../../spec/subject.js";
import { BOUNDS } from "../interleave/scenarios/effort.js";
import { affordable } from "../interleave/scenarios/large.js";
import { hasManyConsumers, hasManyProducers, planFor, type ScenarioGroup } from "../interleave/scenarios/plan.js";
import { type SideOps, sidesOf } from "../interleave/scenarios/side-ops.js";
import { setupFor } from "../interleave/scenarios/starts.js";

/** The ways to move data first. */
function everyCall(side: SideOps): Op[] {
  const moves = side.moves(1);
  return [...moves, ...side.all({}).filter(({ op }) => !moves.some((move) => move.op === op))];
}

/** Each call of one side meets the first way to move data of the other. */
function pairsOfCalls(ring: Subject, capacity: number): Op[][][] {
  const { producer, consumer } = sidesOf(ring, capacity);
  const [puts, takes] = [everyCall(producer), everyCall(consumer)];
  return [...puts.map((put) => [[put], [takes[0]]]), ...takes.slice(1).map((take) => [[puts[0]], [take]])];
}

/** One call a thread in a ring with both data and room, where nothing but a lock can turn a call away; then its edges. */
function ownGroups(ring: Subject): ScenarioGroup[] {
  const { hasLengths } = layoutOf(ring);
  const allowed = capacitiesFor(ring, [hasLengths ? 128 : 8]).sort((one, other) => one - other);
  const capacity =
    allowed.find((requested) => ring.holds(requested) >= (hasLengths ? 64 : 4)) ?? allowed[allowed.length - 1];
  const held = ring.holds(capacity);
  const pair = { capacity, channels: channelsFor(ring, [2])[0] };
  const group = (size: ScenarioSize, fill: number, all: Op[][][]): ScenarioGroup => {
    const calls = setupFor(ring, size, { position: 0, fill: Math.min(fill, held) });
    return all.map((threads) => ({ ...size, calls, threads }));
  };
  const all = pairsOfCalls(ring, held);
  const [[put, take]] = all;
  return [
    group(pair, 2, all),
    group(pair, 0, all),
    ...(held <= 256 ? [group(pair, held, all)] : []),
    ...(hasManyProducers(ring) ? [group({ ...pair, producers: 2 }, 2, [[put, put, take]])] : []),
    ...(hasManyConsumers(ring) ? [group({ ...pair, consumers: 2 }, 2, [[put, take, take]])] : []),
  ];
}

/** The scenarios in which threads are frozen. None has a wait or an attach, which may block. */
export function frozenScenarios(ring: Subject, effort: Effort): ScenarioGroup[] {
  const bounds = BOUNDS[effort === "default" ? "quick" : "default"];
  const borrowed = effort === "quick" ? [] : affordable(ring, planFor(ring, bounds), bounds.largeSamples).groups;
  return [...ownGroups(ring), ...borrowed]
    .map((group) =>
      group.filter(
        ({ threads, attachesLate }) => !attachesLate && threads.flat().every((op) => callOf(op).effect !== "wait"),
      ),
    )
    .filter((group) => group.length > 0);
}
