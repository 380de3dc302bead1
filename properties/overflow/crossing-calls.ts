/* The calls that take a ring across a boundary. They are chosen by the columns of the table of calls. */
import { isTransfer } from "../../core/counters/traffic/plan.js";
import { advance, drainTo } from "../../core/counters/traffic/steady.js";
import type { Traffic, TrafficStep } from "../../core/counters/traffic/traffic.js";
import { isSingle } from "../../spec/offered.js";
import { callOf, type Op } from "../../spec/op.js";
import type { Random } from "../../spec/random.js";

export interface Crossing {
  /** Where the boundary is thought to be, as a count of frames written. */
  readonly boundary: number;
  /** Where to stop. */
  readonly end: number;
  /** Fill the ring after each read, and never empty it. This is sure to show slots that jump. */
  readonly staysFull: boolean;
}

const MOST_CALLS = 4000;
/** A ring that grows gets this many frames at once, which is more than most start with room for. */
const BURST = 70;

/** Whether a call empties the ring or makes another, either of which may set its counters back. */
export function isDrastic(op: Op): boolean {
  return ["discard", "copy", "resize"].includes(callOf(op).effect);
}

/** An op with the arguments that its row asks for. `amount` is a place in the queue, or some frames. */
export function withArguments(traffic: Traffic, op: Op, amount: number): Op {
  const { model, plan } = traffic;
  const call = callOf(op);
  if (isTransfer(call)) return plan.transfer(call, isSingle(call) ? 1 : Math.max(1, amount));
  if (call.carrier === "sample") return { ...op, index: amount % Math.max(model.frameSize, plan.shape.channels) };
  if (call.effect === "resize") return { ...op, capacity: plan.size.capacity };
  if (call.parameters.includes("index")) return { ...op, index: amount };
  if (call.parameters.includes("format")) return { ...op, format: model.format };
  // A promise that has to wait would be kept by a timer.
  if (call.isAsync) return { ...op, count: Math.min(amount, model.amount(op).least) };
  return call.parameters.includes("count") ? { ...op, count: amount } : op;
}

/** One call, then enough traffic to show what it did, and then what a side may still do once the other has ended. */
export function* oneCall(traffic: Traffic, op: Op): Generator<TrafficStep> {
  const { plan } = traffic;
  const takesOne = callOf(op).effect === "skip" || callOf(op).effect === "put";
  yield withArguments(traffic, op, takesOne ? 1 : Math.max(0, traffic.model.backlog - 1));
  yield* plan.others.filter((other) => ["count", "closed"].includes(callOf(other).effect));
  yield* advance(traffic, plan.hasLengths ? 2 * plan.batch : Math.min(plan.holds + 1, 16));
  yield* drainTo(traffic, 0);
}

/** Makes up calls of every kind that leaves both sides open, until the ring has got to the end. */
export function* randomCalls(traffic: Traffic, random: Random, crossing: Crossing): Generator<Op> {
  const { plan } = traffic;
  const { staysFull, boundary } = crossing;
  const others = plan.others.filter((op) => !callOf(op).isLast && !(staysFull && isDrastic(op)));
  let bursts = plan.subject.whenFull === "grow" && !staysFull;
  for (let made = 0; traffic.written < crossing.end && made < MOST_CALLS; made++) {
    if (bursts && traffic.written >= boundary - 2) {
      for (let done = 0; done < BURST; done++) yield plan.transfer(plan.puts[0], 1);
      bursts = false;
    }
    yield (plan.hasLengths ? messageTransfer : frameTransfer)(traffic, random, crossing);
    const other = others.length > 0 && random.below(3) > 0 ? random.pick(others) : undefined;
    if (!other || (isDrastic(other) && random.below(4) > 0)) continue;
    const size = traffic.model.backlog;
    const amount = random.pick([0, Math.max(0, size - 1), size, random.below(size + 1)]);
    yield withArguments(traffic, other, staysFull && callOf(other).effect === "skip" ? 1 : amount);
  }
  yield* drainTo(traffic, staysFull ? 1 : 0);
}

function frameTransfer({ plan, room, size, written }: Traffic, random: Random, { boundary, staysFull }: Crossing): Op {
  const isPut = plan.subject.delay !== undefined || (staysFull ? room > 0 : random.below(2) === 0);
  const ways = isPut ? plan.puts : plan.takes;
  const call = random.pick(ways);
  const limit = isPut ? room : size;
  const most = staysFull ? (isPut ? limit : Math.ceil(0.4 * limit)) : plan.holds;
  const toBoundary = boundary - (isPut ? written : written - size);
  const wanted = random.pick([1, 2, limit, limit + 1, random.between(1, most), toBoundary, toBoundary - 1]);
  const isSlow = isSingle(call) && ways.length > 1;
  return plan.transfer(call, Math.max(1, Math.min(wanted > 0 ? wanted : most, isSlow ? Math.min(3, most) : most)));
}

function messageTransfer({ plan }: Traffic, random: Random, { staysFull }: Crossing): Op {
  const { puts, takes, longestMessage: longest } = plan;
  if (random.below(10) >= (staysFull ? 7 : 5)) return plan.transfer(random.pick(takes), 1);
  return plan.transfer(random.pick(puts), random.between(0, random.pick([longest, Math.min(longest, 8)])));
}
