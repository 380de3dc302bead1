import type { Subject } from "../../spec/subject.js";
import { type Op, offers, takesArray } from "../calls.js";
import { AWKWARD } from "../../core/data/values.js";
import { type Episode, having } from "./episode.js";
import type { Extras, Plan } from "./plan.js";
import { range } from "./sizes.js";

const carriesElements = (ring: Subject): boolean => ring.layout !== "messages";
const takesArrays = (ring: Subject): boolean =>
  (["write", "read", "push"] as const).some((op) => offers(ring, { op }) && takesArray(ring, op));

/** Fills the ring and empties it, twice, with these extras on each call that takes an array. */
function dressed(plan: Plan, extras: Extras, more: number): void {
  const on = (op: Op): Extras => (takesArray(plan.ring, op) && (op !== "push" || !extras.offset) ? extras : {});
  const [writing, reading] = [on(plan.style.write), on(plan.style.read)];
  plan
    .write(1, writing)
    .write(1, writing)
    .write(plan.room + more, writing)
    .read(plan.queued() + more, reading)
    .empty();
  plan.write(plan.room, writing).read(plan.queued(), reading).empty();
  plan.write(1, writing).read(1, reading).write(1, writing).read(1, reading);
}

function zeroCalls(plan: Plan): void {
  plan.add({ op: "read", count: 0 }, { op: "write", count: 0 }, { op: "skip", count: 0 });
  plan.add({ op: "readSlices", count: 0, max: 0 }, { op: "writeSlices", count: 0, max: 0 });
  if (!plan.ring.ranges) return;
  plan.add({ op: "read", count: 0, offset: 0, after: 2 }, { op: "write", count: 0, offset: 0, after: 2 });
  plan.add({ op: "read", count: 0, offset: 2 }, { op: "write", count: 0, offset: 2 });
}

/** Episodes for the calls that move data or look at it. */
export const MOVING_EPISODES: readonly Episode[] = [
  {
    name: "full and empty at every position",
    appliesTo: () => true,
    inEveryStyle: true,
    takes: [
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
    appliesTo: having("available", "isEmpty", "isFull", "peek", "at"),
    takes: [
      (plan) => plan.look().write(1).look().read(1).look(),
      // The first call after the other side has moved finds its cached index stale.
      (plan, turn) => {
        const ops = ["peek", "isEmpty", "isFull", "at"] as const;
        plan
          .write(1)
          .add({ op: ops[turn % 4], index: Math.max(0, plan.queued() - 1) })
          .read(1);
        plan.add({ op: ops[1 + (turn % 2)], side: "producer" });
        for (const index of [-1, -plan.queued() - 1, plan.capacity, plan.capacity + 1, 2 * plan.capacity]) {
          plan.add({ op: "at", index });
        }
      },
    ],
  },
  { name: "calls for nothing", appliesTo: carriesElements, takes: [zeroCalls] },
  {
    name: "awkward values",
    appliesTo: () => true,
    inEveryStyle: true,
    takes: [
      (plan, turn) => {
        const { length } = AWKWARD[plan.ring.element];
        for (const value of plan.calls.length === 0 ? range(0, length - 1) : [turn % length]) {
          plan.write(plan.room, { value }).add({ op: "peek" }, { op: "at", index: 0 }).empty();
        }
      },
    ],
  },
  {
    name: "views",
    appliesTo: (ring) => ring.element !== "any" && takesArrays(ring),
    inEveryStyle: true,
    takes: [(plan, turn) => dressed(plan, { view: [1, 0, 4][turn % 3] }, turn % 2)],
  },
  {
    name: "arrays used again",
    appliesTo: takesArrays,
    inEveryStyle: true,
    takes: [(plan) => dressed(plan, { reuse: true }, 0)],
  },
  {
    name: "ranges",
    appliesTo: (ring) => ring.ranges && carriesElements(ring),
    takes: [
      (plan, turn) => dressed(plan, { offset: 1 + (turn % 3), after: turn % 2 }, 0),
      (plan, turn) => dressed(plan, { offset: 1 + (turn % 2), after: 2, ...(turn % 3 === 0 && { view: 1 }) }, 1),
      (plan, turn) => dressed(plan, { offset: 1 + (turn % 3) }, turn % 2),
    ],
  },
  {
    name: "slices",
    appliesTo: having("writeSlices", "readSlices"),
    takes: [
      (plan) =>
        plan
          .add({ op: "writeSlices", count: plan.room, watch: plan.ring.realtime })
          .add({ op: "readSlices", count: plan.queued(), watch: plan.ring.realtime }),
      (plan) => plan.add({ op: "readSlices", count: 0 }, { op: "writeSlices", count: 0 }),
      (plan) =>
        plan.add({ op: "readSlices", count: 1 }, { op: "writeSlices", count: 1 }, { op: "readSlices", count: 2 }),
      (plan) => {
        plan.add({ op: "writeSlices", count: Math.max(0, plan.room - 1), max: plan.room });
        plan.add({ op: "readSlices", count: Math.max(0, plan.queued() - 1), max: plan.queued() });
        plan.add(
          { op: "writeSlices", count: plan.capacity, max: 1 },
          { op: "readSlices", count: plan.capacity, max: 1 },
        );
      },
    ],
  },
];
