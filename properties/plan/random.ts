import fc from "fast-check";
import { SIDE_CALLS } from "../../spec/contract.js";
import type { Subject } from "../../spec/subject.js";
import { type Call, OPS, offers, READS, type Run, SINGLES, SLICES, sideOf, takesArray, WRITES } from "../calls.js";
import { longestValid } from "../play/messages.js";
import { AWKWARD } from "../../core/data/values.js";
import { type Extras, Plan, stylesOf } from "./plan.js";
import { around, capacityHolding, range, sizeOf, usableCapacities, withSides } from "./sizes.js";
import { movesSingly } from "./sweep.js";

/** What a count is measured from. Each shrinks towards the first. */
const AIMS = ["few", "all", "one more", "one fewer", "the wrap", "some", "none", "laps"] as const;

/** A call before it is aimed at the state of the ring. */
interface Intent {
  readonly call: Call;
  readonly aim: (typeof AIMS)[number];
  /** Settles the count within its aim, and which side calls. */
  readonly number: number;
  /** Bits for the extras, from none at 0. */
  readonly dress: number;
}

const LOOKS: readonly string[] = ["available", "isEmpty", "isFull", "peek", "at", "waitFor", "peerClosed"];

function countFor(plan: Plan, { call, aim, number }: Intent, by: number): number {
  const { capacity } = plan;
  const isProducer = sideOf(call) === "producer";
  const there = isProducer ? plan.room : plan.queued(by);
  const position = plan.oracle.model.written - (isProducer ? 0 : there);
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

function lengthFor({ ring, oracle }: Plan, { aim, number }: Intent): number {
  const longest = longestValid(ring, oracle.requested);
  const lengths = { few: number % 4, all: longest, "one fewer": longest - (number % 8), none: 0 };
  return Math.max(0, Math.min(longest, lengths[aim as keyof typeof lengths] ?? number % (longest + 1)));
}

/** Each extra is there one time in four. */
function extrasFor({ ring }: Plan, { call: { op }, number, dress }: Intent, count: number): Extras {
  const has = (pair: number): boolean => ((dress >> (2 * pair)) & 3) === 3;
  const hasArray = takesArray(ring, op);
  const hasRange = ring.ranges && (op === "write" || op === "read") && has(0);
  return {
    ...(hasRange && { offset: number % 5, ...(dress & 4 && { after: number % 3 }) }),
    ...(hasArray && ring.element !== "any" && has(2) && { view: number % 9 }),
    ...(hasArray && has(3) && { reuse: true }),
    ...(WRITES.includes(op) && has(4) && has(1) && { value: number % AWKWARD[ring.element].length }),
    ...(SLICES.includes(op) && !has(0) && { max: has(2) ? count + (number % 3) : count }),
  };
}

function aimed(plan: Plan, intent: Intent): Call {
  const { call, number, dress } = intent;
  const by = (dress + number) % (plan.size[`${sideOf(call)}s`] ?? 1);
  const base = by > 0 ? { ...call, by } : call;
  const count = countFor(plan, intent, by);
  const isForMessages = plan.ring.layout === "messages";
  if (call.op === "at") return { ...base, index: count - 1 };
  if (call.op === "skip" || call.op === "waitFor") return { ...base, count };
  if (call.op === "resizeRing") {
    const wanted = isForMessages ? plan.oracle.requested : plan.oracle.backlog + 1;
    return { ...call, capacity: capacityHolding(plan.ring, wanted + (number % 9)) };
  }
  if (!WRITES.includes(call.op) && !READS.includes(call.op)) return base;
  const extras = extrasFor(plan, intent, count);
  if (isForMessages)
    return { ...base, ...extras, ...(WRITES.includes(call.op) && { length: lengthFor(plan, intent) }) };
  const isCostly = SINGLES.includes(call.op) && plan.style.write !== call.op && plan.style.read !== call.op;
  return { ...base, count: isCostly ? Math.min(count, 5) : count, ...extras };
}

/** The calls to draw from: moving data comes first, and most often. `close` is left to the sweeps, as it ends a run. */
function callsFor(ring: Subject): Call[] {
  const sides = (op: Call["op"]): Call[] =>
    (SIDE_CALLS as readonly string[]).includes(op) ? [{ op }, { op, side: "producer" }] : [{ op }];
  const all = OPS.filter((op) => op !== "close" && op !== "waitForAsync")
    .flatMap(sides)
    .filter((call) => offers(ring, call));
  const moves = stylesOf(ring).flatMap(({ write, read }) => [{ op: write }, { op: read }]);
  const others = all.filter(({ op }) => !WRITES.includes(op) && !READS.includes(op));
  return [...range(0, Math.ceil((1.5 * others.length) / moves.length)).flatMap(() => moves), ...others];
}

function capacitiesFor(ring: Subject): fc.Arbitrary<number> {
  const among = (wanted: number[]): fc.Arbitrary<number> => {
    const affordable = usableCapacities(ring, wanted).filter((capacity) => capacity <= 8192);
    return fc.constantFrom(...(affordable.length > 0 ? affordable : [capacityHolding(ring, 1)]));
  };
  if (ring.layout === "messages") return fc.oneof(among(range(16, 80)), among([16, 32, 64, 100, 128, 256, 600, 1024]));
  const large = movesSingly(stylesOf(ring)[0]) ? [100, 128] : [...around(128, 256, 512, 1024), 441, 480, 1000];
  return fc.oneof(
    { withCrossShrink: true },
    { weight: 9, arbitrary: among(range(1, 9)) },
    { weight: 5, arbitrary: among([...range(10, 20), ...around(32, 64)]) },
    { weight: 1, arbitrary: among(large) },
  );
}

/** Random runs over all the calls that a ring has. Half of them never look, since looking refreshes cached indices. */
export function randomRuns(ring: Subject): fc.Arbitrary<Run> {
  const intent: fc.Arbitrary<Intent> = fc
    .tuple(
      fc.constantFrom(...callsFor(ring)),
      fc.constantFrom(...AIMS),
      fc.noBias(fc.nat(4095)),
      fc.noBias(fc.nat(1023)),
    )
    .map(([call, aim, number, dress]) => ({ call, aim, number, dress }));
  return fc
    .tuple(
      fc.array(intent, { maxLength: 40, size: "max" }),
      capacitiesFor(ring),
      fc.nat(7),
      fc.integer({ min: 1, max: 3 }),
      fc.boolean(),
    )
    .map(([intents, capacity, turn, sides, looks]) => {
      const plan = new Plan(ring, withSides(ring, sizeOf(ring, capacity, turn, capacity > 100 ? 3 : 8), sides));
      for (const each of intents) if (looks || !LOOKS.includes(each.call.op)) plan.add(aimed(plan, each));
      return plan.drain().run;
    });
}
