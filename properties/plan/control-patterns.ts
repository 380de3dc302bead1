import { type Extras, moveOps, type Plan } from "../../core/plan.js";
import { canMake } from "../../core/scenario.js";
import { distinct, range } from "../../core/sizes.js";
import { layoutOf } from "../../spec/layouts.js";
import { offeredCalls, ROLES } from "../../spec/offered.js";
import type { Op } from "../../spec/op.js";
import { type CallPattern, having } from "./pattern.js";
import { capacityHolding } from "./sizes.js";

function waits(plan: Plan, isAsync?: true): void {
  for (const side of ["consumer", "producer"] as const) {
    const there = plan.model.hasLengths ? 1 : side === "consumer" ? plan.queued() : plan.room;
    const wait = (extras: Extras): Plan => plan.each({ effect: "wait", isAsync }, extras, [side]);
    for (const count of isAsync ? [there, there + 1] : distinct([0, 1, there, there + 1])) wait({ count });
    wait({ count: there, patient: true, ...(there % 2 === 1 && { endless: true }) });
  }
}

const askPeers: Op[] = [{ op: "peerClosed" }, { op: "peerClosed", side: "producer" }];

/** Makes one of the consumer's calls after which the room must be back from a flush. */
function noticeFlush(plan: Plan, turn: number): Plan {
  const notices = offeredCalls(plan.ring, "consumer", {
    isAsync: undefined,
    isLast: undefined,
    needsIdleRing: undefined,
  }).filter(({ effect, parameters }) => effect !== "none" && effect !== "closed" && !parameters.includes("format"));
  const possible = notices.map(({ name }): Op => ({ op: name })).filter((op) => plan.model.allows(op));
  return possible.length > 0 ? plan.add(possible[turn % possible.length]) : plan;
}

function resizeTo(plan: Plan, frames: number): Plan {
  const wanted = layoutOf(plan.ring).hasLengths ? plan.model.requested + 8 * frames : Math.max(1, frames);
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

/** Patterns for discarding, waiting, closing, copying, and several sides. */
export const CONTROL_PATTERNS: readonly CallPattern[] = [
  {
    name: "skip",
    appliesTo: having({ clause: "skip.exact" }),
    forms: [
      (plan) =>
        plan
          .add({ op: "skip", count: 1 })
          .fill()
          .add({ op: "skip", count: Math.max(1, plan.queued() - 1) }),
      (plan, turn) => plan.add({ op: "skip", count: plan.queued() + (turn % 2) }).fill(),
    ],
  },
  ...(["clear", "reset", "touch"] as const).map(
    (op): CallPattern => ({
      name: op,
      appliesTo: (ring) => ROLES.some((side) => canMake(ring, { op, side })),
      forms: [
        (plan) => plan.add({ op }, { op, side: op === "touch" ? "producer" : "consumer" }).write(1),
        (plan) => plan.look().add({ op }).fill().write(1).look().add({ op }).look(),
      ],
    }),
  ),
  {
    name: "flush",
    appliesTo: having({ clause: "flush.discards" }),
    forms: [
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
    appliesTo: having({ effect: "wait" }),
    forms: [
      (plan, turn) =>
        waits(plan, turn % 7 === 0 || !having({ effect: "wait", isAsync: undefined })(plan.ring) || undefined),
    ],
  },
  {
    name: "close",
    appliesTo: having({ effect: "close" }, { effect: "closed" }),
    forms: (["producer", "consumer"] as const).map((side) => (plan: Plan) => {
      waits(plan.add(...askPeers, { op: "close", side }, ...askPeers));
      // A call that would block returns once the peer has closed.
      if (side === "consumer") plan.add(...moveOps(plan.pair.put, plan.room + 1));
      plan
        .look()
        .empty()
        .read(Number(plan.ring.whenShort === "block"))
        .add(...askPeers, { op: "close" }, { op: "close", side: "producer" }, ...askPeers);
    }),
  },
  {
    name: "copies",
    appliesTo: ({ copyRing }) => copyRing !== undefined,
    forms: [
      (plan) => plan.add({ op: "copyRing" }).look().empty().fill().swap().look(),
      (plan) => plan.add({ op: "copyRing" }).swap().read(1).fill().swap().fill().write(1),
    ],
  },
  {
    name: "resizes",
    appliesTo: ({ resizeRing }) => resizeRing !== undefined,
    forms: [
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
    withEveryPair: true,
    hasSeveralSides: true,
    forms: [takeTurns, (plan, turn) => takeTurns(plan.add({ op: turn % 2 === 0 ? "clear" : "skip", by: 1 }), turn)],
  },
  { name: "leaving", appliesTo: having({ clause: "broadcast.leave" }), hasSeveralSides: true, forms: [leaveInTurn] },
];
