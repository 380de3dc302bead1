import { capacitiesFor, channelsFor, type Subject } from "../../spec/subject.js";
import { idsFrom } from "./frames.js";
import { type Failure, LIMITS_MS, type Player } from "./player.js";
import type { Call, Run } from "./run.js";

const MOST_SHRINKING_MS = 2000;
/** A smaller ring of messages may not even hold a length. */
const LEAST_BYTES = 16;

/** Numbers from `least` up to just below `value`: the smallest few, and then ever closer to it. */
function below(value: number, least: number): number[] {
  const closer = idsFrom(1, 24).map((halvings) => value - Math.ceil(value / 2 ** halvings));
  return [...new Set([...idsFrom(least, 4), ...closer])].filter((each) => each >= least && each < value);
}

function* simplerCalls(call: Call): Generator<Call> {
  const { time, ...untimed } = call;
  if (time) yield untimed;
  if (time?.[0]) yield { ...call, time: [0, time[1]] };
  if (time?.[1]) yield { ...call, time: [time[0], 0] };
  for (const field of ["count", "extra"] as const) {
    for (const value of below(call[field] ?? 0, 0)) yield { ...call, [field]: value };
  }
}

/** Runs that are a step smaller: the ring first, then the number of calls, then their arguments. */
function* smallerRuns(ring: Subject, { run, plainCalls }: Failure): Generator<Run> {
  const { size, calls } = run;
  const replacing = (index: number, ...others: Call[]): Run => ({ size, calls: calls.toSpliced(index, 1, ...others) });
  const least = ring.layout === "messages" ? LEAST_BYTES : 1;
  for (const capacity of capacitiesFor(ring, below(size.capacity, least)).filter((each) => each < size.capacity)) {
    yield { size: { ...size, capacity }, calls };
    const scaled = (count: number): number => Math.ceil((count * capacity) / size.capacity);
    yield {
      size: { ...size, capacity },
      calls: calls.map((call) => (call.count ? { ...call, count: scaled(call.count) } : call)),
    };
  }
  for (const channels of channelsFor(ring, [1, 2, 3]).filter((each) => each < (size.channels ?? 1))) {
    yield { size: { ...size, channels }, calls };
  }
  for (const index of calls.keys()) yield replacing(index);
  for (const [index, call] of calls.entries()) {
    const plain = plainCalls[index] ?? [];
    if (!ring.delay && plain.length === 1 && plain[0].name !== call.name) yield replacing(index, ...plain);
    for (const simpler of simplerCalls(call)) yield replacing(index, simpler);
  }
}

/** The smallest run that can be found to fail in the same way. It may be smaller than any that was generated. */
export function shrink(player: Player, first: Failure): Failure {
  const deadline = performance.now() + MOST_SHRINKING_MS;
  const limitMs = first.clause === "call.returns" ? LIMITS_MS.shrinking : LIMITS_MS.first;
  const failsAlike = (run: Run, within: number): Failure | undefined => {
    const { failure } = player.playWithin(run, within);
    return failure?.clause === first.clause ? failure : undefined;
  };
  const step = (from: Failure): Failure | undefined => {
    for (const run of smallerRuns(player.ring, from)) {
      if (performance.now() > deadline) break;
      const failure = failsAlike(run, limitMs);
      if (failure) return failure;
    }
    return undefined;
  };
  let smallest = first;
  for (let next = step(first); next; next = step(next)) smallest = next;
  // Shrinking a hang has little patience, so its result has to stand up to more.
  return smallest === first ? first : (failsAlike(smallest.run, LIMITS_MS.first) ?? first);
}
