import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { counted } from "../spec/phrases.js";
import type { Finding } from "../spec/stage.js";
import { type OpenRing, openRing, type Subject } from "../spec/subject.js";
import { type Call, countOf, type Op, offered, READS, type Run, SINGLES, sideOf, WRITES } from "./calls.js";
import { opening, requestLiteral } from "./explain/regression.js";
import { guarded, TIMED_OUT } from "../core/guard.js";
import { Plan, stylesOf } from "./plan/plan.js";
import { smallestCapacities } from "./plan/sizes.js";

export const RELEASE_CLAUSE = "pop.releases";

const LIMIT_MS = 2000;
const COLLECTIONS = 3;

type Calls = Record<string, (...args: unknown[]) => unknown>;

/** A call made with objects, and the same as source text, in which `watched()` makes an object. */
interface ObjectCall {
  make(side: Calls, count: number, watched: () => object): unknown;
  source(count: number): string;
}

const OBJECT_CALLS: Partial<Record<Op, ObjectCall>> = {
  push: { make: (side, _, watched) => side.push(watched()), source: () => "watched()" },
  write: {
    make: (side, count, watched) => side.write(Array.from({ length: count }, watched)),
    source: (count) => `Array.from({ length: ${count} }, watched)`,
  },
  writeSlices: {
    make: (side, count, watched) =>
      side.writeSlices((slice: unknown[]) => Object.assign(slice, Array.from(slice, watched)).length, count),
    source: (count) => `(slice) => Object.assign(slice, Array.from(slice, watched)).length, ${count}`,
  },
  read: {
    make: (side, count) => side.read(new Array(count).fill(0)),
    source: (count) => `new Array(${count}).fill(0)`,
  },
  readSlices: {
    make: (side, count) => side.readSlices((slice: unknown[]) => slice.length, count),
    source: (count) => `(slice) => slice.length, ${count}`,
  },
  skip: { make: (side, count) => side.skip(count), source: String },
};

function repeats(call: Call): Call[] {
  return SINGLES.includes(call.op) ? new Array<Call>(countOf(call)).fill(call) : [call];
}

/** Runs that queue objects and end empty, through each call that takes or discards. */
export function releaseRuns(ring: Subject): Run[] {
  const ways = offered(ring, [...READS, "skip", "clear", "reset", "flush"]);
  const shapes = smallestCapacities(ring, 4).flatMap((capacity) => {
    const holds = Math.min(ring.holds(capacity), 64);
    return [...new Set([1, holds])].flatMap((count) => [0, 1].map((start) => ({ capacity, count, start })));
  });
  return shapes.flatMap(({ capacity, count, start }) =>
    ways.map((op) => {
      const plan = new Plan(ring, { capacity }, stylesOf(ring)[0]).advance(start).write(count);
      // A slice call may hand out less than there is, so it is made once for each object.
      const takes = op === "readSlices" ? new Array<Call>(count).fill({ op, count: 1 }) : [{ op, count }];
      return plan.add(...takes).read(op === "flush" ? 1 : 0).run;
    }),
  );
}

/** Makes the calls of a run. The ring is handed back too, since it has to outlive the collection. */
function playWithObjects(ring: Subject, run: Run): { open: OpenRing; objects: WeakRef<object>[] } {
  const open = openRing(ring, run);
  const objects: WeakRef<object>[] = [];
  const watched = (): object => {
    const object = {};
    objects.push(new WeakRef(object));
    return object;
  };
  for (const call of run.calls.flatMap(repeats)) {
    const side = (sideOf(call) === "producer" ? open.producers : open.consumers)[0] as Calls;
    const objectCall = OBJECT_CALLS[call.op];
    if (objectCall) objectCall.make(side, countOf(call), watched);
    else side[call.op]();
  }
  return { open, objects };
}

/** An object stays alive until the turn in which its `WeakRef` was made or read has ended. */
async function collectGarbage(): Promise<void> {
  await setImmediate();
  if (!globalThis.gc) setFlagsFromString("--expose-gc");
  (globalThis.gc ?? (runInNewContext("gc") as () => void))();
}

function regressionOf(ring: Subject, run: Run): string {
  const statement = (call: Call): string =>
    `  ${sideOf(call)}.${call.op}(${OBJECT_CALLS[call.op]?.source(countOf(call)) ?? ""});`;
  return [
    ...opening(ring, run, `adapter.createRing(${requestLiteral(ring, run)})`),
    "const objects = [];",
    "const watched = () => objects[objects.push(new WeakRef({})) - 1].deref();",
    "(() => {",
    ...run.calls.flatMap(repeats).map(statement),
    "})();",
    'process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");',
    "await new Promise((resolve) => setTimeout(resolve));",
    'process.getBuiltinModule("node:vm").runInNewContext("gc")();',
    'assert.ok(handle !== objects && producer && consumer, "keeps the ring alive until here");',
    "assert.equal(objects.filter((object) => object.deref()).length, 0);",
  ].join("\n");
}

function failureOf(ring: Subject, run: Run, held: number): Finding {
  const shown = (call: Call): string => {
    const objects = new Array<string>(countOf(call)).fill("{}").join(", ");
    if (WRITES.includes(call.op)) return `${call.op}(${call.op === "push" ? "{}" : `[${objects}]`})`;
    return `${call.op}(${OBJECT_CALLS[call.op] ? countOf(call) : ""})`;
  };
  const calls = run.calls.flatMap(repeats).map((call) => ({ call: shown(call) }));
  const { op } = run.calls.findLast((call) => call.op === "flush") ?? (run.calls.at(-1) as Call);
  const collection = { call: "collect garbage", actual: `${counted(held, "object")} still held`, expected: "none" };
  return {
    clause: RELEASE_CLAUSE,
    status: "fail",
    message: `After ${op} the ring is empty, but still holds ${counted(held, "object")} that would otherwise be freed.`,
    trace: { kind: "calls", setup: `capacity ${run.capacity}`, calls: [...calls, collection] },
    regression: regressionOf(ring, run),
    replay: run,
  };
}

function playAll(ring: Subject, runs: readonly Run[]): ReturnType<typeof playWithObjects>[] | undefined {
  try {
    const played = guarded(() => runs.map((run) => playWithObjects(ring, run)), LIMIT_MS);
    return played === TIMED_OUT ? undefined : played;
  } catch {
    return undefined;
  }
}

/** Checks that the objects of these runs can be collected, while their rings live on. */
export async function checkRelease(ring: Subject, runs: readonly Run[]): Promise<Finding> {
  const clause = RELEASE_CLAUSE;
  const control = new WeakRef({});
  const played = playAll(ring, runs);
  if (!played) return { clause, status: "incomplete", message: "A call threw or never returned." };
  let held: number[] = [];
  for (let collection = 0; collection < COLLECTIONS; collection++) {
    await collectGarbage();
    held = played.map(({ objects }) => objects.filter((object) => object.deref()).length);
    if (held.every((count) => count === 0)) {
      return { clause, status: "pass", message: `Every object was freed, in ${counted(runs.length, "run")}.` };
    }
  }
  if (control.deref()) return { clause, status: "incomplete", message: "The garbage collector freed nothing." };
  const first = held.findIndex((count) => count > 0);
  return failureOf(ring, runs[first], held[first]);
}
