import type { Random } from "../../../spec/random.js";
import { type Call, type CallName, type Flow, OTHERS } from "./flow.js";
import { longestMessage } from "./message-flow.js";

/** How to take a ring across a boundary. */
export interface Crossing {
  /** Where the boundary is thought to be, as a count of frames written. */
  readonly boundary: number;
  /** Where to stop. */
  readonly end: number;
  /** Fill the ring after each read, and never empty it. This is sure to show slots that jump. */
  readonly staysFull: boolean;
}

const MOST_CALLS = 4000;

function isDiscarding(name: CallName): boolean {
  return name === "clear" || name === "flush";
}

/** Makes up calls of every kind that the flow may use, and makes them, until it has got to the end. */
export function improvise(flow: Flow, random: Random, crossing: Crossing): void {
  const { subject, calls } = flow.plan;
  const others = OTHERS.filter((name) => calls.includes(name) && !(crossing.staysFull && isDiscarding(name)));
  const moves = subject.layout === "messages" ? messageMove : frameMove;
  for (let made = 0; flow.written < crossing.end && made < MOST_CALLS; made++) {
    flow.make(moves(flow, random, crossing));
    const name = others.length > 0 && random.below(3) > 0 ? random.pick(others) : undefined;
    if (!name || (isDiscarding(name) && random.below(4) > 0)) continue;
    const index = random.pick([0, Math.max(0, flow.size - 1), flow.size, random.below(flow.size + 1)]);
    flow.make([name, name === "at" || (name === "skip" && !crossing.staysFull) ? index : Number(name === "skip")]);
  }
  flow.drainTo(crossing.staysFull ? 1 : 0);
}

function frameMove(flow: Flow, random: Random, { boundary, staysFull }: Crossing): Call {
  const { capacity } = flow.ring;
  const isPut = flow.plan.subject.delay !== undefined || (staysFull ? flow.room > 0 : random.below(2) === 0);
  const ways: readonly CallName[] = isPut ? flow.puts : flow.takes;
  const name = random.pick(ways);
  const limit = isPut ? flow.room : flow.size;
  const most = staysFull ? (isPut ? limit : Math.ceil(0.4 * limit)) : capacity;
  const toBoundary = boundary - (isPut ? flow.written : flow.written - flow.size);
  const wanted = random.pick([1, 2, limit, limit + 1, random.between(1, most), toBoundary, toBoundary - 1]);
  const isSlow = (name === "push" || name === "pop") && ways.length > 1;
  return [name, Math.max(1, Math.min(wanted > 0 ? wanted : most, isSlow ? Math.min(3, most) : most))];
}

function messageMove(flow: Flow, random: Random, { staysFull }: Crossing): Call {
  if (random.below(10) >= (staysFull ? 7 : 5)) return [random.pick(flow.takes), 1];
  const longest = longestMessage(flow.plan.subject, flow.ring.capacity);
  return [random.pick(flow.puts), random.between(0, random.pick([longest, Math.min(longest, 8)]))];
}
