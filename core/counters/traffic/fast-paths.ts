/* Most calls of a long run are plain puts and takes that must succeed. These make them without the rest of the work. */
import type { Call } from "../../../spec/calls.js";
import { isSingle } from "../../../spec/offered.js";
import type { Op } from "../../../spec/op.js";
import { counted } from "../../../spec/phrases.js";
import { pushesSamples } from "../../../spec/subject.js";
import { callSource } from "../../caller.js";
import type { Resumable } from "../../guard.js";
import type { Traffic } from "./traffic.js";

/** From this many calls in a row on, a call that carries a bare sample gets a loop of its own. */
export const LONG_REPEAT = 32;
/** How many calls are made between two looks at the clock. */
const AT_A_TIME = 1024;
/** The same for samples, so that a step stays short however wide the frames are. */
const SAMPLES_AT_A_TIME = 2 ** 21;

/** Gives how many calls went well. What the next one gave, or threw, is left in `last`. */
type RepeatLoop = (side: object, samples: unknown, from: number, count: number, last: object) => number;

const loops = new Map<Call, RepeatLoop>();

function loopOf(call: Call): RepeatLoop {
  const body = `let done = 0;
    try {
      for (; done < count; done++) {
        const result = ${callSource(call, "side", { value: "samples[from + done]" })};
        if (result !== ${call.effect === "put" ? "true" : "samples[from + done]"}) {
          last.result = result;
          return done;
        }
      }
    } catch (thrown) {
      last.thrown = thrown;
    }
    return done;`;
  if (!loops.has(call)) loops.set(call, new Function("side, samples, from, count, last", body) as RepeatLoop);
  return loops.get(call) as RepeatLoop;
}

/** Makes some of `count` calls that must succeed, at the ring's own speed. Gives how many went well. */
export function repeat(traffic: Traffic, op: Op, call: Call, count: number): number {
  const { model, plan, ring, contents } = traffic;
  const isPlain = call.carrier === "value" && !call.end && pushesSamples(plan.subject, ring.shape.channels);
  if (!isPlain || traffic.caller || givesPromise(traffic, call) || model.readers.length > 1 || !model.allows(op))
    return 0;
  const isPut = call.effect === "put";
  const [oldest = { first: 0, taken: 0, count: 0 }] = model.queueOf(op).blocks(1);
  const first = isPut ? traffic.written : oldest.first + oldest.taken;
  // A call may cost as much as the ring is large.
  const atATime = Math.min(AT_A_TIME, Math.max(LONG_REPEAT, Math.floor(SAMPLES_AT_A_TIME / plan.holds)));
  const most = Math.min(count, atATime, isPut ? traffic.room : oldest.count);
  const last: { result?: unknown; thrown?: unknown } = {};
  const [side] = isPut ? ring.producers : ring.consumers;
  traffic.op = op;
  const done = loopOf(call)(side, contents.stream.planes[0], contents.stream.indexOf(first), most, last);
  model.apply({ ...op, count: done }, done, first);
  traffic.tally.loopedCalls += done;
  if (isPut) traffic.written += done;
  if (done > 0 && traffic.trace) noteRepeats(traffic.trace, call, done);
  if ("thrown" in last) throw last.thrown;
  // The call that gave something else is judged like any other, without being made again.
  if ("result" in last) traffic.caller = () => last.result;
  return done;
}

/** What each line of a trace that stands for repeated calls has counted. */
const repeats = new WeakMap<object, { readonly call: Call; count: number }>();

/** Repeats of one call that follow each other share a line. */
function noteRepeats(trace: NonNullable<Traffic["trace"]>, call: Call, count: number): void {
  const last = repeats.get(trace[trace.length - 1]);
  if (last?.call === call) return void (last.count += count);
  const noted = { call, count };
  trace.push(() => ({ call: `… ${counted(noted.count, "call")} of ${call.name}` }));
  repeats.set(trace[trace.length - 1], noted);
}

function givesPromise({ plan }: Traffic, call: Call): boolean {
  return plan.subject.offers.promises?.includes(call.name) ?? false;
}

/** Work that puts `amount()` frames in and takes all but the backlog out, again and again, if that can be done. */
export function shuttle(
  traffic: Traffic,
  put: Call,
  take: Call,
  end: number,
  amount: () => number,
): Resumable | undefined {
  const { model, plan } = traffic;
  const isOneByOne = isSingle(put) || isSingle(take);
  const isRepeated = isOneByOne && plan.batch >= LONG_REPEAT && !plan.subject.delay;
  const isPlain = [put, take].every((call) => call.isBasic && !call.end && !givesPromise(traffic, call));
  if (traffic.trace || plan.hasLengths || isRepeated || !isPlain) return undefined;
  const kept = plan.backlog + model.backlog - traffic.size;
  const follows = (by: number): boolean => model.queueOf({ by }).at(0) === traffic.written - model.backlog;
  if (model.backlog > kept || (model.backlog > 0 && !model.readers.every(follows))) return undefined;
  const mostTrips = Math.min(AT_A_TIME / 16, SAMPLES_AT_A_TIME / (plan.batch * plan.shape.channels));
  return () => {
    for (let trips = 0; trips < mostTrips && traffic.written < end; trips++) {
      const [before, count] = [traffic.written, isOneByOne ? 1 : amount()];
      let pending = traffic.makeWhole({ op: put.name, count }, put, count);
      for (const by of model.readers) {
        const excess = model.queueOf({ by }).size - kept;
        if (excess > 0) pending ??= traffic.makeWhole({ op: take.name, count: excess, by }, take, excess);
      }
      if (pending || traffic.written === before) return pending;
    }
    return undefined;
  };
}
