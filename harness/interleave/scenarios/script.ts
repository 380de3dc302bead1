import { drainOf, fillOf, type RacingScenario } from "../../../core/racing-scenario.js";
import { opsOf } from "../../../core/scenario.js";
import { range } from "../../../core/sizes.js";
import type { Role } from "../../../spec/call-spec.js";
import { Model } from "../../../spec/model.js";
import { isMovable, isSingle, mayBlock, offeredCalls } from "../../../spec/offered.js";
import { callOf, countOf, type Op, opOf, sideOf } from "../../../spec/op.js";
import type { Subject } from "../../../spec/subject.js";
import type { Phase, ThreadScript } from "../engine/state.js";
import { ATTACH, type ScriptedCall, scripted } from "../ring/calls.js";
import type { RingSetting } from "../ring/target.js";
import { isLarge } from "./large.js";

export type { RacingScenario };

/** A call that one thread makes while the others rest. */
type SoloCall = readonly [thread: number, call: ScriptedCall];

/** A ring that moves one frame a call is filled only as far as this, to see how much room it has. */
const MOST_SINGLE_FRAMES = 16;

/** In frames. */
const LONG_CHUNK = 16;

export function hasLongChunk({ threads }: RacingScenario): boolean {
  return threads.flat().some(({ count = 1 }) => count > LONG_CHUNK);
}

function roleOf({ producers = 1 }: RacingScenario, thread: number): Role {
  return thread < producers ? "producer" : "consumer";
}

/** The threads that attach before anything else happens. */
function earlyThreads(scenario: RacingScenario): number[] {
  return [...scenario.threads.keys()].filter((thread) => roleOf(scenario, thread) !== scenario.attachesLate);
}

/** The number of the phase in which the threads run together. */
export function racingPhase(scenario: RacingScenario): number {
  return earlyThreads(scenario).length + scenario.calls.length;
}

/** Whether the explorer can play a scenario: each racing op is one call, and the set-up never has to wait. */
export function isPlayable(ring: Subject, scenario: RacingScenario): boolean {
  const { calls, threads, attachesLate, producers = 1, consumers = 1 } = scenario;
  const isOneCall = (op: Op): boolean => !isSingle(callOf(op)) || countOf(op) === 1;
  const hasThread = (op: Op): boolean =>
    sideOf(op) !== attachesLate && (op.by ?? 0) < (sideOf(op) === "producer" ? producers : consumers);
  if (threads.flat().length === 0 || !threads.flat().every(isOneCall) || !calls.every(hasThread)) return false;
  if (opsOf(scenario).some((op) => op.count === 0)) return false;
  if (ring.whenFull === "overwrite" && threads.flat().some((op) => countOf(op) > ring.holds(scenario.capacity)))
    return false;
  if (!calls.some((op) => mayBlock(ring, callOf(op)))) return true;
  const model = new Model(ring, scenario);
  return calls.every((op) => {
    const isPut = callOf(op).effect === "put";
    const moved = Math.min(countOf(op), isPut ? model.room().least : model.queued(op));
    const mayWait = mayBlock(ring, callOf(op)) && (moved < countOf(op) || !model.allows(op));
    model.apply(op, moved);
    return !mayWait;
  });
}

/** Afterwards the ring is emptied, filled, emptied again and asked. That shows what it has lost, and what it miscounts. */
function inspection(scenario: RacingScenario, { ring, contract }: RingSetting): SoloCall[] {
  const { capacity, hasLengths } = contract.empty;
  const { threads } = scenario;
  const ask = (thread: number, effect: "count" | "closed"): SoloCall[] => {
    const role = roleOf(scenario, thread);
    const calls = offeredCalls(ring, role, { effect, isInverted: undefined, countsFrames: undefined });
    return calls.map((call) => [thread, scripted(opOf(call, role))]);
  };
  const isOpen = (thread: number): boolean => !threads[thread].some((op) => callOf(op).isLast);
  const closer = threads.findIndex((own) => own.some((op) => callOf(op).effect === "close"));
  const readers = contract.audiences.flatMap((audience) => audience.find(isOpen) ?? []);
  const offered = opsOf(scenario).reduce((sum, op) => sum + (callOf(op).effect === "put" ? countOf(op) : 0), 0);
  // A large ring is not filled again, and is asked for no more than it can have.
  const isSpared = isLarge(ring, scenario);
  const all = ring.whenFull === "grow" ? capacity + offered : capacity;
  const most = isSpared ? Math.min(all, offered + 1) : all;
  const drains = readers.map((thread): SoloCall => [thread, scripted(drainOf(ring, most + 1), true)]);
  if (closer >= 0) {
    const peer = closer < contract.producers ? contract.producers : 0;
    const wouldWait = ring.whenShort === "block" && closer >= contract.producers;
    return [...(isOpen(peer) ? ask(peer, "closed") : []), ...(wouldWait ? [] : drains)];
  }
  // Last where they can be, since asking refreshes what a side has cached.
  const counts = [...readers, 0].flatMap((thread) => ask(thread, "count"));
  if (ring.whenShort === "block") {
    // How much is left depends on the schedule, so the run ends with a take that has to wait.
    const isBulk = !isSingle(callOf(drainOf(ring, 1)));
    const take = scripted(drainOf(ring, isBulk ? most : 1));
    const takes = range(0, isBulk ? 2 : Math.min(most, offered));
    return [...counts, ...readers.slice(-1).flatMap((thread) => takes.map((): SoloCall => [thread, take]))];
  }
  const isBulk = !isSingle(callOf(fillOf(ring, 1, capacity)));
  const room = capacity - (ring.whenFull === "block" ? (ring.releaseEvery?.(capacity) ?? 1) - 1 : 0);
  const refill = (isBulk && !isSpared) || (capacity <= MOST_SINGLE_FRAMES && !hasLengths) ? room : 1;
  return [...drains, [0, scripted(fillOf(ring, refill, capacity), true)], ...drains, ...counts];
}

/** The threads attach; then come the set-up, the calls that race, and a look at what is left. */
export function scriptFor(scenario: RacingScenario, setting: RingSetting): ThreadScript {
  const { calls, threads } = scenario;
  const alone = ([only, call]: SoloCall): Phase => threads.map((_, thread) => (thread === only ? [call] : []));
  const early = earlyThreads(scenario);
  const setup = calls.map((op): SoloCall => {
    const first = sideOf(op) === "producer" ? 0 : setting.contract.producers;
    return [first + (op.by ?? 0), scripted(op, isMovable(callOf(op)) && callOf(op).effect !== "look")];
  });
  const racing = threads.map((own, thread) => [
    ...(early.includes(thread) ? [] : [ATTACH]),
    ...own.map((op) => scripted(op)),
  ]);
  const after = setting.ring.delay ? [] : inspection(scenario, setting);
  const before = [...early.map((thread): SoloCall => [thread, ATTACH]), ...setup];
  return { phases: [...before.map(alone), racing, ...after.map(alone)], prologue: early.length };
}
