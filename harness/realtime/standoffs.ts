import type { Effort } from "../../spec/stage.js";
import { capacitiesFor, channelsFor, type Subject } from "../../spec/subject.js";
import type { RingCall } from "../interleave/ring/calls.js";
import type { ScenarioSize } from "../interleave/ring/target.js";
import { BOUNDS } from "../interleave/scenarios/effort.js";
import { type Group, planFor } from "../interleave/scenarios/plan.js";
import { setupFor } from "../interleave/scenarios/starts.js";
import { type Vocabulary, vocabulariesOf } from "../interleave/scenarios/vocabulary.js";

const OTHER_CALLS = [
  "available",
  "isEmpty",
  "isFull",
  "peek",
  "at",
  "skip",
  "clear",
  "flush",
  "close",
  "peerClosed",
] as const;

function everyCall(words: Vocabulary): RingCall[] {
  return [...words.moves(1), ...OTHER_CALLS.flatMap((name) => words.call(name, name === "at" ? 0 : 1) ?? [])];
}

/** Each call of one side meets the first way to move data of the other. */
function duels(ring: Subject, capacity: number): RingCall[][][] {
  const { producer, consumer } = vocabulariesOf(ring, capacity);
  const [puts, takes] = [everyCall(producer), everyCall(consumer)];
  return [...puts.map((put) => [[put], [takes[0]]]), ...takes.slice(1).map((take) => [[puts[0]], [take]])];
}

/** One call a thread in a ring with both data and room, where nothing but a lock can turn a call away; then its edges. */
function ownGroups(ring: Subject): Group[] {
  const isMessages = ring.layout === "messages";
  const allowed = capacitiesFor(ring, [isMessages ? 128 : 8]).sort((one, other) => one - other);
  const capacity =
    allowed.find((requested) => ring.holds(requested) >= (isMessages ? 64 : 4)) ?? allowed[allowed.length - 1];
  const held = ring.holds(capacity);
  const pair: ScenarioSize = { capacity, channels: channelsFor(ring, [2])[0], producers: 1, consumers: 1 };
  const group = (size: ScenarioSize, fill: number, all: RingCall[][][]): Group => {
    const setup = setupFor(ring, size, { position: 0, fill: Math.min(fill, held) });
    return all.map((calls) => ({ size, setup, calls }));
  };
  const all = duels(ring, held);
  const [[put, take]] = all;
  const { threads } = ring;
  return [
    group(pair, 2, all),
    group(pair, 0, all),
    ...(held <= 256 ? [group(pair, held, all)] : []),
    ...(threads === "mpsc" || threads === "mpmc" ? [group({ ...pair, producers: 2 }, 2, [[put, put, take]])] : []),
    ...(threads === "broadcast" || threads === "mpmc"
      ? [group({ ...pair, consumers: 2 }, 2, [[put, take, take]])]
      : []),
  ];
}

/** The scenarios in which threads are frozen. None has a wait, which may block and may be notified. */
export function standoffsFor(ring: Subject, effort: Effort): Group[] {
  const borrowed = effort === "quick" ? [] : planFor(ring, BOUNDS[effort === "default" ? "quick" : "default"]);
  return [...ownGroups(ring), ...borrowed]
    .map((group) => group.filter(({ calls }) => !calls.flat().some(({ kind }) => kind === "wait")))
    .filter((group) => group.length > 0);
}
