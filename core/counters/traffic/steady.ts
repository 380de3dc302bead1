/* The ops that keep data going through a ring. Each is chosen once the one before it has been made. */
import type { Call } from "../../../spec/calls.js";
import type { Op } from "../../../spec/op.js";
import { shuttle } from "./fast-paths.js";
import { GRAIN } from "./plan.js";
import type { Traffic, TrafficStep } from "./traffic.js";

/** Takes frames out until at most `size` are left, or no more can be taken. */
export function* drainTo(traffic: Traffic, size: number, take = traffic.plan.takes[0]): Generator<Op> {
  for (let before = Infinity; traffic.size > size && traffic.model.backlog < before; ) {
    before = traffic.model.backlog;
    yield traffic.plan.transfer(take, traffic.size - size);
  }
}

/** Puts some frames in, and takes out what is then beyond the backlog. Of messages, all but the newest. */
function* trip(traffic: Traffic, put: Call, take: Call, amount: number): Generator<Op> {
  const { plan, model } = traffic;
  const before = model.backlog;
  yield plan.transfer(put, amount);
  if (!plan.hasLengths) return yield* drainTo(traffic, plan.backlog, take);
  const kept = model.backlog > 1 || model.backlog > before ? 1 : 0;
  for (let left = model.backlog - kept; left > 0; left--) yield plan.transfer(take, 1);
}

/** Trips until `end` frames have gone in, or until the ring may be given nothing more. */
function* tripsTo(traffic: Traffic, end: number, put: Call, take: Call, amount: () => number): Generator<TrafficStep> {
  for (let idle = 0; traffic.written < end && idle < 2; ) {
    const before = traffic.written;
    const fast = shuttle(traffic, put, take, end, amount);
    yield* fast ? [fast] : trip(traffic, put, take, amount());
    idle = traffic.written === before ? idle + 1 : 0;
  }
}

/** Moves `count` frames by every way that the ring has, always in the same calls, and keeps the ring nearly full. */
export function* advance(traffic: Traffic, count: number): Generator<TrafficStep> {
  const { puts, takes, batch, backlog, hasLengths, style } = traffic.plan;
  const end = traffic.written + count;
  const amount = (): number => Math.min(batch, end - traffic.written);
  yield* drainTo(traffic, backlog);
  for (let way = Math.max(puts.length, takes.length) - 1; way > 0 && traffic.written < end; way--) {
    yield* trip(traffic, puts[way] ?? puts[0], takes[way] ?? takes[0], hasLengths ? amount() : 1);
  }
  yield* tripsTo(traffic, end, puts[0], takes[0], amount);
  if (style.drains) yield* drainTo(traffic, 0);
}

/** Moves at least `count` frames as fast as can be, with data in flight throughout. */
export function* hurry(traffic: Traffic, count: number): Generator<TrafficStep> {
  const { puts, takes, batch, backlog, holds, hasLengths, longestMessage, subject } = traffic.plan;
  const end = traffic.written + count;
  const amount = (): number => {
    // The lengths of messages vary, so that their headers fall everywhere.
    if (hasLengths) return longestMessage - (traffic.written % Math.ceil(longestMessage / 8));
    return batch >= 3 * GRAIN ? batch - (traffic.written % GRAIN) : batch;
  };
  yield* drainTo(traffic, backlog);
  const [put, take] = [puts, takes].map((ways) => ways.find(({ carrier }) => carrier === "slices"));
  if (put && take && !subject.delay) {
    traffic.fillsEvery = Math.ceil(batch / 8);
    yield* tripsTo(traffic, end - holds - batch, put, take, amount);
    traffic.fillsEvery = 1;
    // Whole frames push out those that were not.
    yield* tripsTo(traffic, traffic.sparseUpTo + backlog, puts[0], take, () => batch);
  }
  yield* tripsTo(traffic, end, puts[0], takes[0], amount);
}

export function* inLaps(traffic: Traffic, lap: number, laps: number): Generator<TrafficStep> {
  for (let done = 0; done < laps; done++) yield* advance(traffic, lap);
}
