import { capacitiesFor, channelsFor, type Subject } from "../../spec/subject.js";
import { idsFrom } from "./frames.js";
import { type Failure, LIMITS_MS, type Outcome, type Player } from "./player.js";
import type { Call, Run } from "./run.js";

/** Shrinking has this long even where the budget has run out. */
const LEAST_MS = 1000;
const MOST_ATTEMPTS = 3000;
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
  for (let length = calls.length; length >= 1; length >>= 1) {
    for (let start = 0; start < calls.length; start += length) yield { size, calls: calls.toSpliced(start, length) };
  }
  for (const [index, call] of calls.entries()) {
    const plain = plainCalls[index] ?? [];
    if (!ring.delay && plain.length === 1 && plain[0].name !== call.name) yield replacing(index, ...plain);
    for (const simpler of simplerCalls(call)) yield replacing(index, simpler);
  }
}

/** The smallest run that can be found to fail in the same way. It may be smaller than any that was generated. */
export function shrink(player: Player, first: Failure, deadline: number, onAttempt: () => void): Failure {
  const until = Math.max(deadline, performance.now() + LEAST_MS);
  const isHang = first.clause === "call.returns";
  const ifAlike = ({ failure }: Outcome): Failure | undefined =>
    failure?.clause === first.clause ? failure : undefined;
  let attempts = 0;
  const step = (from: Failure): Failure | undefined => {
    for (const run of smallerRuns(player.ring, from)) {
      if (++attempts > MOST_ATTEMPTS || performance.now() > until) break;
      onAttempt();
      const failure = ifAlike(isHang ? player.playWithin(run, LIMITS_MS.shrinking) : player.play(run));
      if (failure) return failure;
    }
    return undefined;
  };
  let smallest = first;
  for (let next = step(first); next; next = step(next)) smallest = next;
  // Shrinking a hang has little patience, so its result has to stand up to more.
  return isHang && smallest !== first ? (ifAlike(player.playWithin(smallest.run, LIMITS_MS.first)) ?? first) : smallest;
}
