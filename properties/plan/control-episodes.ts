import { type Call, offers } from "../calls.js";
import { type Episode, having } from "./episode.js";
import type { Plan } from "./plan.js";
import { capacityHolding, distinct, range } from "./sizes.js";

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

/** Episodes for discarding, waiting, closing, copying, and several sides. */
export const CONTROL_EPISODES: readonly Episode[] = [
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
