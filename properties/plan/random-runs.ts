import fc from "fast-check";
import { AWKWARD } from "../../core/data/values.js";
import { basicPairs, type Extras, otherTransfers, Plan } from "../../core/plan.js";
import * as procedures from "../../core/procedures.js";
import { canMake, type Scenario } from "../../core/scenario.js";
import { range, usableCapacities } from "../../core/sizes.js";
import { ALL_CALLS } from "../../spec/calls.js";
import { layoutOf } from "../../spec/layouts.js";
import { isSingle, leaderOf } from "../../spec/offered.js";
import { callOf, type Op, opOf, sideOf } from "../../spec/op.js";
import { channelsFor, longestMessage, type Subject } from "../../spec/subject.js";
import { takesArray } from "./pattern.js";
import { around, capacityHolding, sizeOf, withSides } from "./sizes.js";
import { hardTime } from "./special-sweeps.js";
import { movesSingly } from "./sweep.js";

/** What a count is measured from. Each shrinks towards the first. */
const AIMS = ["few", "all", "one more", "one fewer", "the wrap", "some", "none", "laps"] as const;

/** A call before it is aimed at the state of the ring. */
interface Intent {
  readonly op: Op;
  readonly aim: (typeof AIMS)[number];
  /** Settles the count within its aim, and which side calls. */
  readonly number: number;
  /** Bits for the extras, from none at 0. */
  readonly options: number;
}

const ASKS: readonly string[] = ["count", "look", "wait", "closed"];

function countFor(plan: Plan, { op, aim, number }: Intent, by: number): number {
  const { capacity } = plan;
  const isProducer = sideOf(op) === "producer";
  const there = isProducer ? plan.room : plan.queued(by);
  const position = plan.model.written - (isProducer ? 0 : there);
  const counts = {
    few: 1 + (number % 3),
    all: there,
    "one more": there + 1,
    "one fewer": there - 1,
    "the wrap": capacity - (position % (capacity + (number % 2))) + (number % 3) - 1,
    some: 1 + (number % capacity),
    none: 0,
    laps: capacity + 1 + (number % (capacity + 2)),
  };
  return Math.max(0, counts[aim]);
}

function lengthFor({ ring, model }: Plan, { aim, number }: Intent): number {
  const longest = longestMessage(ring, model.capacity);
  const lengths = { few: number % 4, all: longest, "one fewer": longest - (number % 8), none: 0 };
  return Math.max(0, Math.min(longest, lengths[aim as keyof typeof lengths] ?? number % (longest + 1)));
}

/** Each extra is there one time in four. */
function extrasFor({ ring }: Plan, { op, number, options }: Intent, count: number): Extras {
  const has = (pair: number): boolean => ((options >> (2 * pair)) & 3) === 3;
  const call = callOf(op);
  const hasArray = takesArray(ring, call);
  const hasRange = ring.ranges && call.parameters.includes("offset") && has(0);
  const isTimedPut = call.effect === "put" && call.parameters.includes("time");
  return {
    ...(hasRange && { offset: number % 5, ...(options & 4 && { after: number % 3 }) }),
    ...(hasArray && ring.element !== "any" && has(2) && { view: number % 9 }),
    ...(hasArray && has(3) && { reuse: true }),
    ...(call.effect === "put" && !call.follows && has(4) && has(1) && { value: number % AWKWARD[ring.element].length }),
    ...(call.carrier === "slices" && !has(0) && { max: has(2) ? count + (number % 3) : count }),
    ...(call.carrier === "target" && { after: number % 9 }),
    ...(call.carrier === "sample" && { index: number % 8 }),
    ...(isTimedPut && !has(1) && hardTime(ring, number)),
    ...(isTimedPut && call.carrier === "array" && has(0) && { after: 1 + (number % 2) }),
  };
}

function addMove(plan: Plan, intent: Intent, base: Op, count: number): Plan {
  const call = callOf(base);
  const op = { ...base, ...extrasFor(plan, intent, count) };
  if (plan.model.hasLengths)
    return plan.add({ ...op, ...(call.effect === "put" && { length: lengthFor(plan, intent) }) });
  const leader = leaderOf(call);
  if (leader && !plan.model.prepared) plan.add({ op: leader.name, count: Math.max(1, count) });
  if (leader)
    return plan.add(
      intent.options & 1 ? { ...op, count: intent.number % ((plan.model.prepared?.count ?? 0) + 1) } : op,
    );
  const isCostly = isSingle(call) && plan.pair.put !== call && plan.pair.take !== call;
  return plan.add({ ...op, count: isCostly ? Math.min(count, 5) : count });
}

function addAimed(plan: Plan, intent: Intent): Plan {
  const { ring, model } = plan;
  const { op, number, options } = intent;
  const { effect, parameters, staysInBlock, carrier } = callOf(op);
  const by = (options + number) % (plan.size[`${sideOf(op)}s`] ?? 1);
  const base = by > 0 ? { ...op, by } : op;
  const count = countFor(plan, intent, by);
  if (effect === "put" || effect === "take") return addMove(plan, intent, base, count);
  if (effect === "copy") return plan.add(op).swap();
  if (effect === "resize") {
    const wanted = model.hasLengths ? model.requested : model.backlog + 1;
    return plan.add({ ...op, capacity: capacityHolding(ring, wanted + (number % 9)) });
  }
  if (parameters.includes("format")) {
    const pick = (choices: readonly number[], turn: number): number => choices[turn % choices.length];
    const format = {
      channels: pick(channelsFor(ring, [1, 2, 3, 8]), number),
      sampleRate: pick(ring.sampleRates ?? [1], options),
    };
    return procedures.changeFormat(plan, format);
  }
  if (carrier === "blocks") return plan.add(number % 4 === 0 ? base : { ...base, max: number % 4 });
  if (parameters.includes("index")) return plan.add({ ...base, index: count - 1 });
  return plan.add(parameters.includes("count") && !(staysInBlock && options % 4 === 3) ? { ...base, count } : base);
}

/** The calls to draw from: moving data comes first, and most often. Closing is left to the sweeps, as it ends a run. */
function opsFor(ring: Subject): Op[] {
  const moves = basicPairs(ring).flatMap(({ put, take }): Op[] => [{ op: put.name }, { op: take.name }]);
  const others = ALL_CALLS.filter(({ isBasic, effect, isAsync }) => !isBasic && effect !== "close" && !isAsync)
    .flatMap((call) =>
      call.side === "either" ? [opOf(call, "consumer"), opOf(call, "producer")] : [opOf(call, "consumer")],
    )
    .filter((op) => canMake(ring, op));
  const rounds = Math.ceil((1.5 * (others.length - otherTransfers(ring).length)) / moves.length);
  return [
    ...range(0, rounds).flatMap(() => moves),
    ...others,
    ...otherTransfers(ring).map(({ name }) => ({ op: name })),
  ];
}

function capacitiesFor(ring: Subject): fc.Arbitrary<number> {
  const among = (wanted: number[]): fc.Arbitrary<number> => {
    const affordable = usableCapacities(ring, wanted).filter((capacity) => capacity <= 8192);
    return fc.constantFrom(...(affordable.length > 0 ? affordable : [capacityHolding(ring, 1)]));
  };
  if (layoutOf(ring).hasLengths) return fc.oneof(among(range(16, 80)), among([16, 32, 64, 100, 128, 256, 600, 1024]));
  const large = movesSingly(basicPairs(ring)[0]) ? [100, 128] : [...around(128, 256, 512, 1024), 441, 480, 1000];
  return fc.oneof(
    { withCrossShrink: true },
    { weight: 9, arbitrary: among(range(1, 9)) },
    { weight: 5, arbitrary: among([...range(10, 20), ...around(32, 64)]) },
    { weight: 1, arbitrary: among(large) },
  );
}

/** Random scenarios over all the calls that a ring has. Half of them never look, since looking refreshes cached indices. */
export function randomScenarios(ring: Subject): fc.Arbitrary<Scenario> {
  const intent: fc.Arbitrary<Intent> = fc
    .tuple(fc.constantFrom(...opsFor(ring)), fc.constantFrom(...AIMS), fc.noBias(fc.nat(4095)), fc.noBias(fc.nat(1023)))
    .map(([op, aim, number, options]) => ({ op, aim, number, options }));
  return fc
    .tuple(
      fc.array(intent, { maxLength: 40, size: "max" }),
      capacitiesFor(ring),
      fc.nat(7),
      fc.integer({ min: 1, max: 3 }),
      fc.boolean(),
    )
    .map(([intents, capacity, turn, sides, looks]) => {
      const size = withSides(ring, sizeOf(ring, capacity, turn, capacity > 100 ? 3 : 8), sides);
      const sampleRate = ring.sampleRates?.[turn % ring.sampleRates.length];
      const plan = new Plan(ring, sampleRate ? { ...size, sampleRate } : size);
      for (const each of intents) {
        if (ring.delay)
          plan.send(countFor(plan, each, 0), {}, basicPairs(ring)[each.options % basicPairs(ring).length]);
        else if (looks || !ASKS.includes(callOf(each.op).effect))
          addAimed(each.options % 16 === 15 ? plan.swap() : plan, each);
      }
      return plan.drain().scenario;
    });
}
