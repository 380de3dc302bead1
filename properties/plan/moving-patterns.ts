import { AWKWARD } from "../../core/data/values.js";
import { basicPairs, type Extras, otherTransfers, type Plan } from "../../core/plan.js";
import { range } from "../../core/sizes.js";
import type { Call } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { isSingle, offeredCalls, ROLES } from "../../spec/offered.js";
import { opOf } from "../../spec/op.js";
import type { Subject } from "../../spec/subject.js";
import { type CallPattern, having, takesArray } from "./pattern.js";
import { hardTime } from "./special-sweeps.js";

const carriesElements = (ring: Subject): boolean => !layoutOf(ring).hasLengths;
const takesArrays = (ring: Subject): boolean =>
  basicPairs(ring).some(({ put, take }) => takesArray(ring, put) || takesArray(ring, take));

/** Fills the ring and empties it, twice, with these extras on each call that takes an array. */
function withExtras(plan: Plan, extras: Extras, more: number): void {
  const on = (call: Call): Extras => (takesArray(plan.ring, call) && !(isSingle(call) && extras.offset) ? extras : {});
  const [writing, reading] = [on(plan.pair.put), on(plan.pair.take)];
  plan
    .write(1, writing)
    .write(1, writing)
    .write(plan.room + more, writing)
    .read(plan.queued() + more, reading)
    .empty();
  plan.write(plan.room, writing).read(plan.queued(), reading).empty();
  plan.write(1, writing).read(1, reading).write(1, writing).read(1, reading);
}

const SIDES = ["consumer", "producer"] as const;

function zeroCalls(plan: Plan): void {
  plan.each({ carrier: "array" }, { count: 0 }, SIDES).each({ effect: "skip" }, { count: 0 });
  plan.each({ carrier: "slices" }, { count: 0, max: 0 }, SIDES);
  if (!plan.ring.ranges) return;
  plan.each({ carrier: "array", isBasic: true }, { count: 0, offset: 0, after: 2 }, SIDES);
  plan.each({ carrier: "array", isBasic: true }, { count: 0, offset: 2 }, SIDES);
}

const fillSlices = (plan: Plan, extras: Extras): Plan => plan.each({ carrier: "slices" }, extras, ["producer"]);
const drainSlices = (plan: Plan, extras: Extras): Plan => plan.each({ carrier: "slices" }, extras, ["consumer"]);

/** Each call that adds or removes frames and is not basic: for one, for all there is and for more, among plain calls. */
export function transferPatterns(ring: Subject): CallPattern[] {
  return otherTransfers(ring).map((call) => {
    const isPut = call.effect === "put";
    const move = (plan: Plan, count: number, turn: number): Plan =>
      plan.move(call, count, {
        ...(isPut && call.parameters.includes("time") && hardTime(ring, turn)),
        ...(call.carrier === "sample" && { index: turn }),
        ...(turn % 2 === 1 && (call.carrier === "target" || (isPut && call.parameters[2] === "count")) && { after: 1 }),
      });
    const there = (plan: Plan): number => (isPut ? plan.room : plan.queued());
    return {
      name: call.name,
      appliesTo: () => true,
      forms: [
        (plan, turn) => move(move(plan, 1, turn).look().write(1).read(1), there(plan), turn).look(),
        (plan, turn) => move(move(plan, there(plan) + 1, turn), 2, turn + 1).look(),
        (plan, turn) => move(isPut ? plan.empty() : plan.fill(), plan.capacity, turn).write(1),
      ],
    };
  });
}

/** Patterns for the calls that move data or look at it. */
export const MOVING_PATTERNS: readonly CallPattern[] = [
  {
    name: "full and empty at every position",
    appliesTo: () => true,
    withEveryPair: true,
    forms: [
      (plan) => plan.empty().fill(),
      (plan) => plan.write(plan.room + 1).read(plan.queued() + 1),
      (plan) =>
        plan
          .read(plan.queued() + 1)
          .write(plan.room + 2)
          .read(1)
          .write(2),
    ],
  },
  {
    name: "looking at every position",
    appliesTo: having({ effect: "count" }, { effect: "look" }),
    forms: [
      (plan) => plan.look().write(1).look().read(1).look(),
      // The first call after the other side has moved finds its cached index stale.
      (plan, turn) => {
        const asks = ROLES.map((side) =>
          offeredCalls(plan.ring, side).filter(
            ({ effect, gives }) => effect === "look" || (effect === "count" && gives === "boolean"),
          ),
        );
        const [late, first] = asks.map((calls) => calls[turn % calls.length] as Call | undefined);
        plan.write(1);
        if (first)
          plan.add({
            op: first.name,
            ...(first.parameters.includes("index") && { index: Math.max(0, plan.queued() - 1) }),
          });
        plan.read(1);
        if (late) plan.add(opOf(late, "producer"));
        for (const index of [-1, -plan.queued() - 1, plan.capacity, plan.capacity + 1, 2 * plan.capacity]) {
          plan.add({ op: "at", index });
        }
      },
    ],
  },
  { name: "calls for nothing", appliesTo: carriesElements, forms: [zeroCalls] },
  {
    name: "awkward values",
    appliesTo: () => true,
    withEveryPair: true,
    forms: [
      (plan, turn) => {
        const { length } = AWKWARD[plan.ring.element];
        for (const value of plan.calls.length === 0 ? range(0, length - 1) : [turn % length]) {
          plan.write(plan.room, { value }).each({ effect: "look", carrier: "value" }).empty();
        }
      },
    ],
  },
  {
    name: "views",
    appliesTo: (ring) => ring.element !== "any" && takesArrays(ring),
    withEveryPair: true,
    forms: [(plan, turn) => withExtras(plan, { view: [1, 0, 4][turn % 3] }, turn % 2)],
  },
  {
    name: "arrays used again",
    appliesTo: takesArrays,
    withEveryPair: true,
    forms: [(plan) => withExtras(plan, { reuse: true }, 0)],
  },
  {
    name: "ranges",
    appliesTo: (ring) => ring.ranges && carriesElements(ring),
    forms: [
      (plan, turn) => withExtras(plan, { offset: 1 + (turn % 3), after: turn % 2 }, 0),
      (plan, turn) => withExtras(plan, { offset: 1 + (turn % 2), after: 2, ...(turn % 3 === 0 && { view: 1 }) }, 1),
      (plan, turn) => withExtras(plan, { offset: 1 + (turn % 3) }, turn % 2),
    ],
  },
  {
    name: "slices",
    appliesTo: having({ carrier: "slices" }),
    forms: [
      (plan) => {
        fillSlices(plan, { count: plan.room, watch: plan.ring.realtime });
        drainSlices(plan, { count: plan.queued(), watch: plan.ring.realtime });
      },
      (plan) => fillSlices(drainSlices(plan, { count: 0 }), { count: 0 }),
      (plan) => drainSlices(fillSlices(drainSlices(plan, { count: 1 }), { count: 1 }), { count: 2 }),
      (plan) => {
        fillSlices(plan, { count: Math.max(0, plan.room - 1), max: plan.room });
        drainSlices(plan, { count: Math.max(0, plan.queued() - 1), max: plan.queued() });
        plan.each({ carrier: "slices" }, { count: plan.capacity, max: 1 });
      },
    ],
  },
];
