import { layoutOf } from "../../spec/layouts.js";
import { PERIOD, runLength } from "./frames.js";
import { type AdapterEntry, mentions, present } from "./plan.js";
import { type FoundQueue, observe, putting, taking, usualCapacity } from "./queue.js";
import type { Observation } from "./trial.js";

/** What a ring did with more than it could hold. */
export interface Overfilled {
  /** Which of the frames came out again; or it made the producer wait; or it could not be made. */
  readonly kept: "first" | "last" | "all" | "neither" | "waited" | "no ring";
  readonly holds?: number;
}

const TRIED = [1, 2, 3, 4, 5, 7, 8, 9, 10, 16, 31, 32, 64, 100];
const LARGER = [128, 256, 441, 1024, 4096, 48000];
/** A ring that keeps this many is taken to grow: the larger number only if its code could spell so large a size. */
const ENDLESS = 4200;
const ENDLESS_IF_LARGE = 66_000;
const LARGE_NUMBER = /\b([4-9]\d{3}|[1-6]\d{4}|\d+e[34])\b|(<<|\*\*) 1[2-6]\b|\* 1024|1024 \*/;
/** Each promise costs far more than a plain call. */
const ENDLESS_WITH_PROMISES = 1100;
const ROUNDED_UP = "2 ** Math.ceil(Math.log2(requested))";
const FORMULAS = [
  "requested",
  "requested - 1",
  ROUNDED_UP,
  `${ROUNDED_UP} - 1`,
  "2 ** Math.ceil(Math.log2(requested + 1)) - 1",
  "2 ** Math.ceil(Math.log2(requested + 1))",
  "requested + 1",
  "requested + (requested % 2)",
  ...[2, 4, 8, 16, 32, 64].flatMap((least) => [
    `Math.max(${least}, requested)`,
    `Math.max(${least}, ${ROUNDED_UP})`,
    `Math.max(${least}, ${ROUNDED_UP}) - 1`,
    `Math.floor(requested / ${least})`,
    `Math.floor(requested / ${least}) - 1`,
    `${least} * requested`,
  ]),
];

/** Whether a result is one by which rings say no. */
export function isRefusal(result: unknown): boolean {
  return !result || (typeof result === "number" && result < 0);
}

/** How many puts the ring said yes to before it first said no. */
function acceptedBy({ results, outcome }: Observation): number | undefined {
  if (outcome === "threw") return results.length;
  const refused = results.findIndex((result) => isRefusal(result) && result !== results[0]);
  return refused > 0 ? refused : undefined;
}

async function offer(queue: FoundQueue, capacity: number, count: number): Promise<Overfilled & { put: Observation }> {
  const [put, { frames }] = await observe(queue, [putting(queue, count, true), taking(queue, count, true)], capacity);
  if (put.outcome === "not made") return { kept: "no ring", put };
  if (put.outcome === "blocked") return { kept: "waited", holds: put.results.length, put };
  const holds = frames[0] >= 0 ? runLength(frames, frames[0]) : 0;
  if (holds === count) return { kept: "all", put };
  if (frames[0] === 0) return { kept: "first", holds, put };
  return holds > 0 && (frames[0] + holds) % PERIOD === count % PERIOD
    ? { kept: "last", holds, put }
    : { kept: "neither", put };
}

/** Offers a ring too much, and sees what it kept. */
export async function overfill(
  queue: FoundQueue,
  capacity = usualCapacity(queue),
  least = 4 * capacity,
): Promise<Overfilled> {
  // Half a period over, so that what an overwriting ring keeps does not start as the input did.
  const count = PERIOD * Math.ceil(least / PERIOD) + 57;
  const { put, ...once } = await offer(queue, capacity, count);
  if (once.kept === "all" || once.kept === "waited" || once.kept === "no ring") return once;
  const accepted = acceptedBy(put);
  // What it said yes to is its own claim. If less comes out, that is for the check to show.
  if (accepted !== undefined && once.kept !== "last") return { kept: "first", holds: accepted };
  // A ring whose writer runs over its reader also ends with the last few, but with more or fewer each time.
  const again = await offer(queue, capacity, count + 1);
  const isSteady = again.kept === once.kept && (again.holds === once.holds || layoutOf(queue.shape).hasLengths);
  if (isSteady) return once;
  return accepted === undefined ? { kept: "neither" } : { kept: "first", holds: accepted };
}

/** The same, with so much that a large fixed size is not taken for growth. */
export async function overfillFar(queue: FoundQueue): Promise<Overfilled> {
  const near = await overfill(queue);
  if (near.kept !== "all") return near;
  const seen = await observe(queue, [putting(queue, 1), taking(queue, 1)]);
  const most = seen.some(({ gavePromise }) => gavePromise)
    ? ENDLESS_WITH_PROMISES
    : queue.runner.module.has(LARGE_NUMBER)
      ? ENDLESS_IF_LARGE
      : ENDLESS;
  const far = await overfill(queue, usualCapacity(queue), most);
  // A queue that is slow when it is long runs out of time, which looks like a wait.
  return far.holds !== undefined &&
    (far.kept !== "waited" || far.holds < ENDLESS_WITH_PROMISES) &&
    (await isLimit(queue, far, most))
    ? far
    : near;
}

/** A limit is the same when the ring is offered more. */
async function isLimit(queue: FoundQueue, { holds }: Overfilled, most: number): Promise<boolean> {
  return (await overfill(queue, usualCapacity(queue), most + PERIOD)).holds === holds;
}

const list = (capacities: readonly number[]): string => `[${capacities.join(", ")}]`;
const isPowerOfTwo = (capacity: number): boolean => (capacity & (capacity - 1)) === 0;

function holdsEntry(queue: FoundQueue, held: ReadonlyMap<number, number | undefined>): AdapterEntry[] {
  const known = [...held].filter(([, holds]) => holds !== undefined);
  const misfitsOf = (formula: string): number[] =>
    known.flatMap(([requested, holds]) =>
      queue.runner.module.evaluate(formula, { requested }) === holds ? [] : requested,
    );
  const [best] = FORMULAS.toSorted((a, b) => misfitsOf(a).length - misfitsOf(b).length);
  const misfits = misfitsOf(best);
  if (misfits.length > known.length / 2) {
    const seen = known.slice(-4).map(([requested, holds]) => `${holds} for ${requested}`);
    return [{ name: "holds", missing: `(requested) => what it is meant to hold. It held ${seen.join(", ")}` }];
  }
  if (best === "requested" && misfits.length === 0) return [];
  const misfit = misfits.length > 0 ? `; at ${misfits.join(", ")} it held something else, which may be a bug` : "";
  return [
    { name: "holds", code: `(requested) => ${best}`, guess: `this is the capacity that it is meant to have${misfit}` },
  ];
}

/** The `holds` and `capacities` traits. */
export async function learnCapacity(queue: FoundQueue, full: Overfilled): Promise<AdapterEntry[]> {
  const { hasLengths } = layoutOf(queue.shape);
  const { runner, construction, shape } = queue;
  const isFixed = !mentions(construction.create, "capacity");
  if (isFixed && full.kept === "all") return [];
  if (isFixed) {
    const size = hasLengths ? undefined : full.holds;
    return [
      {
        name: "capacities",
        ...(size ? { code: list([size]), guess: "its size is meant to be fixed" } : { missing: "[its fixed size]" }),
      },
    ];
  }
  const tried = [...TRIED, ...LARGER].filter((capacity) => !hasLengths || capacity >= 16);
  let accepted = await runner.collect(
    tried,
    (capacity) => (runner.open({ construction, shape, capacity }), [capacity]),
  );
  let guess = "it is meant to refuse the other capacities that were tried";
  const held = new Map<number, number | undefined>();
  for (const capacity of full.kept === "all" ? [] : accepted.filter((each) => each <= 256)) {
    held.set(
      capacity,
      (await overfill(queue, capacity, Math.max(4 * capacity, hasLengths ? 0 : (full.holds ?? 0) * (1 + capacity / 8))))
        .holds,
    );
  }
  const others = [...held].filter(([capacity]) => !isPowerOfTwo(capacity));
  const failsOthers =
    full.kept === "all"
      ? await failsAt(queue, 10)
      : others.some(([capacity, holds]) => (holds ?? 0) < (hasLengths ? 1 : capacity / 2));
  if (failsOthers && runner.module.says(/power.of.(two|2)|\bpow2/i)) {
    accepted = accepted.filter(isPowerOfTwo);
    for (const [capacity] of others) held.delete(capacity);
    guess =
      "it is meant only for powers of two, as its source suggests; it accepts other capacities, and then loses data";
  }
  return present([
    ...(hasLengths || full.kept === "all" ? [] : holdsEntry(queue, held)),
    accepted.length < tried.length && { name: "capacities", code: list(accepted), guess },
  ]);
}

async function failsAt(queue: FoundQueue, capacity: number): Promise<boolean> {
  return !["all", "no ring"].includes((await overfill(queue, capacity)).kept);
}
