import type { Subject } from "../../spec/subject.js";
import { type Call, type Op, offers, takesArray } from "../calls.js";
import { AWKWARD } from "../values.js";
import type { Extras, Plan } from "./plan.js";
import { capacityHolding, distinct, range } from "./sizes.js";

/** A few calls that try one rule, on a ring that stands at some position with some frames queued. */
export interface Episode {
  readonly name: string;
  appliesTo(ring: Subject): boolean;
  /** Whether to play it with each way of moving data, and not only the plainest. */
  readonly inEveryStyle?: true;
  /** Whether it wants several producers or consumers. */
  readonly isCrowded?: true;
  /** Each is played from every state. `turn` differs from one state to the next. */
  readonly takes: readonly ((plan: Plan, turn: number) => unknown)[];
}

function having(...ops: Op[]): (ring: Subject) => boolean {
  return (ring) => ops.some((op) => offers(ring, { op }) || offers(ring, { op, side: "producer" }));
}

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

function waits(op: "waitFor" | "waitForAsync", plan: Plan): void {
  const isForMessages = plan.ring.layout === "messages";
  for (const side of ["consumer", "producer"] as const) {
    const there = isForMessages ? 1 : side === "consumer" ? plan.queued() : plan.room;
    const counts = op === "waitFor" ? distinct([0, 1, there, there + 1]) : [there, there + 1];
    for (const count of counts) plan.add({ op, side, count });
    plan.add({ op, side, count: there, patient: true });
  }
}

const askPeers: Call[] = [{ op: "peerClosed" }, { op: "peerClosed", side: "producer" }];

/** Calls after which the room must be back from a flush. */
const NOTICES: readonly Call[] = [
  { op: "available" },
  { op: "read", count: 1 },
  { op: "pop" },
  { op: "peek" },
  { op: "skip", count: 1 },
  { op: "readSlices", count: 1 },
  { op: "readMessage" },
  { op: "at", index: 0 },
  { op: "isEmpty" },
  { op: "clear" },
  { op: "waitFor", count: 1 },
];

function noticeFlush(plan: Plan, turn: number): Plan {
  const notices = NOTICES.filter((call) => offers(plan.ring, call));
  return plan.add(notices[turn % notices.length]);
}

function resizeTo(plan: Plan, frames: number): Plan {
  const wanted = plan.ring.layout === "messages" ? plan.oracle.requested + 8 * frames : Math.max(1, frames);
  return plan.add({ op: "resizeRing", capacity: capacityHolding(plan.ring, wanted) });
}

/** The sides take turns, each with one frame and then with all that there is. */
function takeTurns(plan: Plan, turn: number): void {
  const { producers = 1, consumers = 1 } = plan.size;
  for (const step of range(turn, turn + 2 * Math.max(producers, consumers))) {
    const by = step % consumers;
    plan.write(step % 3 === 0 ? plan.room + 1 : 1, { by: step % producers });
    if (turn % 2 === 0) plan.look().add({ op: "available", side: "producer", by: (step + 1) % producers });
    plan.read(step % 3 === 1 ? plan.queued(by) : 1, { by });
  }
}

function leaveInTurn(plan: Plan, turn: number): void {
  const consumers = plan.size.consumers ?? 1;
  for (const step of range(turn, turn + consumers - 1)) {
    const next = (step + 1) % consumers;
    plan.read(turn % 2 === 0 ? plan.queued(next) : 1, { by: next }).add({ op: "leave", by: step % consumers });
    if (turn % 3 === 0) plan.look();
    plan.fill().write(1).empty().fill();
  }
}

export const EPISODES: readonly Episode[] = [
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
  {
    name: "skip",
    appliesTo: having("skip"),
    takes: [
      (plan) =>
        plan
          .add({ op: "skip", count: 1 })
          .fill()
          .add({ op: "skip", count: Math.max(1, plan.queued() - 1) }),
      (plan, turn) => plan.add({ op: "skip", count: plan.queued() + (turn % 2) }).fill(),
    ],
  },
  ...(["clear", "reset", "touch"] as const).map(
    (op): Episode => ({
      name: op,
      appliesTo: having(op),
      takes: [
        (plan) => plan.add({ op }, { op, side: op === "touch" ? "producer" : "consumer" }).write(1),
        (plan) => plan.look().add({ op }).fill().write(1).look().add({ op }).look(),
      ],
    }),
  ),
  {
    name: "flush",
    appliesTo: having("flush"),
    takes: [
      (plan, turn) => noticeFlush(plan.add({ op: "flush" }), turn).fill(),
      (plan, turn) => noticeFlush(plan.look().add({ op: "flush" }).write(1), turn).look(),
      (plan, turn) =>
        noticeFlush(plan.add({ op: "flush" }).write(1).add({ op: "flush" }).write(1), turn)
          .advance(2 * plan.capacity)
          .fill(),
    ],
  },
  {
    name: "waits",
    appliesTo: having("waitFor", "waitForAsync"),
    takes: [(plan, turn) => waits(turn % 7 === 0 || !having("waitFor")(plan.ring) ? "waitForAsync" : "waitFor", plan)],
  },
  {
    name: "close",
    appliesTo: having("close", "peerClosed"),
    takes: (["producer", "consumer"] as const).map((side) => (plan: Plan) => {
      waits("waitFor", plan.add(...askPeers, { op: "close", side }, ...askPeers));
      plan
        .look()
        .empty()
        .add(...askPeers, { op: "close" }, { op: "close", side: "producer" }, ...askPeers);
    }),
  },
  {
    name: "copies",
    appliesTo: having("copyRing"),
    takes: [
      (plan) => plan.add({ op: "copyRing" }).look().empty().fill().add({ op: "swap" }).look(),
      (plan) => plan.add({ op: "copyRing" }, { op: "swap" }).read(1).fill().add({ op: "swap" }).fill().write(1),
    ],
  },
  {
    name: "resizes",
    appliesTo: having("resizeRing"),
    takes: [
      (plan, turn) =>
        resizeTo(plan, plan.capacity * (1 + (turn % 2)) + 1)
          .look()
          .fill()
          .write(1),
      (plan, turn) => resizeTo(plan, turn % 3 === 0 ? plan.capacity : plan.queued()).write(plan.room + 1),
    ],
  },
  {
    name: "several producers and consumers",
    appliesTo: ({ threads }) => threads !== "none" && threads !== "spsc",
    inEveryStyle: true,
    isCrowded: true,
    takes: [takeTurns, (plan, turn) => takeTurns(plan.add({ op: turn % 2 === 0 ? "clear" : "skip", by: 1 }), turn)],
  },
  { name: "leaving", appliesTo: having("leave"), isCrowded: true, takes: [leaveInTurn] },
];
