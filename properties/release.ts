import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { type CallArguments, callerOf, callSource, isThenable } from "../core/caller.js";
import { finishes } from "../core/guard.js";
import { Plan } from "../core/plan.js";
import type { Scenario } from "../core/scenario.js";
import { callTrace, showCall } from "../core/trace.js";
import { isSingle, offeredCalls, ROLES } from "../spec/offered.js";
import { callOf, countOf, type Op, sideOf } from "../spec/op.js";
import { counted } from "../spec/phrases.js";
import type { Finding } from "../spec/stage.js";
import { type OpenRing, openRing, type Subject } from "../spec/subject.js";
import { opening, requestLiteral } from "./explain/opening.js";
import { smallestCapacities } from "./plan/sizes.js";

export const RELEASE_CLAUSE = "pop.releases";
const LIMIT_MS = 2000;
const COLLECTIONS = 3;

/** A ring, which has to outlive the collection, and the objects that went through it. */
interface Watched {
  readonly open: OpenRing;
  readonly objects: WeakRef<object>[];
}

/** An op's arguments as source text, in which `watched()` makes an object. */
function argumentSources(op: Op): Partial<Record<keyof CallArguments, string | number>> {
  const count = countOf(op);
  const { effect, carrier } = callOf(op);
  const isPut = effect === "put";
  return {
    value: "watched()",
    chunk: isPut ? `Array.from({ length: ${count} }, watched)` : `new Array(${count}).fill(0)`,
    callback: `(slice) => ${isPut ? "Object.assign(slice, Array.from(slice, watched))" : "slice"}.length`,
    max: count,
    count: carrier ? undefined : count,
  };
}

/** The same arguments, made by that very text, so that the regression test does just what the check did. */
function argumentsOf(op: Op, watched: () => object): CallArguments {
  const sources = argumentSources(op);
  const fields = callOf(op).parameters.map((name) => `${name}: ${sources[name]}`);
  return new Function("watched", `return { ${fields.join(", ")} };`)(watched) as CallArguments;
}

function singly({ calls }: Scenario): Op[] {
  return calls.flatMap((op) => (isSingle(callOf(op)) ? new Array<Op>(countOf(op)).fill(op) : [op]));
}

/** Scenarios that queue objects and end empty, through each call that takes or discards. */
export function releaseScenarios(ring: Subject): Scenario[] {
  const ways = ROLES.flatMap((side) => offeredCalls(ring, side)).filter(
    ({ effect, parameters, isLast, carrier }) =>
      ["take", "skip", "discard"].includes(effect) &&
      !isLast &&
      !parameters.includes("time") &&
      !parameters.includes("format") &&
      carrier !== "sample",
  );
  const shapes = smallestCapacities(ring, 4).flatMap((capacity) => {
    const holds = Math.min(ring.holds(capacity), 64);
    return [...new Set([1, holds])].flatMap((count) => [0, 1].map((start) => ({ capacity, count, start })));
  });
  return shapes.flatMap(({ capacity, count, start }) =>
    ways.map(({ name: op, carrier, side }) => {
      const plan = new Plan(ring, { capacity }).advance(start).write(count);
      // A slice call may hand out less than there is, so it is made once for each object.
      const takes = carrier === "slices" ? new Array<Op>(count).fill({ op, count: 1 }) : [{ op, count }];
      // What the producer discards is let go by the consumer's next call.
      return plan.add(...takes).read(side === "producer" ? 1 : 0).scenario;
    }),
  );
}

/** Makes the calls of the scenarios, and yields each promise that one gives. */
function* playWithObjects(
  ring: Subject,
  scenarios: readonly Scenario[],
  played: Watched[],
): Generator<PromiseLike<unknown>, undefined> {
  for (const scenario of scenarios) {
    const { open, objects } = played[played.push({ open: openRing(ring, scenario), objects: [] }) - 1];
    const watched = (): object => objects[objects.push(new WeakRef({})) - 1].deref() as object;
    for (const op of singly(scenario)) {
      const result = callerOf(callOf(op))(open[`${sideOf(op)}s`][0], argumentsOf(op, watched));
      if (isThenable(result)) yield result.then(() => {});
    }
  }
}

/** An object stays alive until the turn in which its `WeakRef` was made or read has ended. */
async function collectGarbage(): Promise<void> {
  await setImmediate();
  if (!globalThis.gc) setFlagsFromString("--expose-gc");
  (globalThis.gc ?? (runInNewContext("gc") as () => void))();
}

function regressionOf(ring: Subject, scenario: Scenario): string {
  return [
    ...opening(ring, scenario, `adapter.createRing(${requestLiteral(ring, scenario)})`),
    "const objects = [];",
    "const watched = () => objects[objects.push(new WeakRef({})) - 1].deref();",
    "await (async () => {",
    ...singly(scenario).map((op) => `  await ${callSource(callOf(op), sideOf(op), argumentSources(op))};`),
    "})();",
    'process.getBuiltinModule("node:v8").setFlagsFromString("--expose-gc");',
    "await new Promise((resolve) => setTimeout(resolve));",
    'process.getBuiltinModule("node:vm").runInNewContext("gc")();',
    'assert.ok(handle !== objects && producer && consumer, "keeps the ring alive until here");',
    "assert.equal(objects.filter((object) => object.deref()).length, 0);",
  ].join("\n");
}

function failureOf(ring: Subject, scenario: Scenario, held: number): Finding {
  const shown = (op: Op): string => {
    const call = callOf(op);
    const objects = isSingle(call) ? "{}" : `[${new Array<string>(countOf(op)).fill("{}").join(", ")}]`;
    return showCall(call, { data: call.effect === "put" ? objects : undefined, count: countOf(op) });
  };
  const calls = singly(scenario).map((op) => ({ call: shown(op) }));
  const { op } = scenario.calls.findLast((each) => callOf(each).effect === "discard") ?? (scenario.calls.at(-1) as Op);
  const collection = { call: "collect garbage", actual: `${counted(held, "object")} still held`, expected: "none" };
  return {
    clause: RELEASE_CLAUSE,
    status: "fail",
    message: `After ${op} the ring is empty, but still holds ${counted(held, "object")} that would otherwise be freed.`,
    trace: callTrace(`capacity ${scenario.capacity}`, [...calls, collection]),
    regression: regressionOf(ring, scenario),
    replay: scenario,
  };
}

/** Checks that the objects of these scenarios can be collected, while their rings live on. */
export async function checkRelease(ring: Subject, scenarios: readonly Scenario[]): Promise<Finding> {
  const clause = RELEASE_CLAUSE;
  const control = new WeakRef({});
  const played: Watched[] = [];
  const playing = playWithObjects(ring, scenarios, played);
  if (!(await finishes(() => playing.next().value, LIMIT_MS).catch(() => false))) {
    return { clause, status: "incomplete", message: "A call threw or never returned." };
  }
  let held: number[] = [];
  for (let collection = 0; collection < COLLECTIONS; collection++) {
    await collectGarbage();
    held = played.map(({ objects }) => objects.filter((object) => object.deref()).length);
    if (held.every((count) => count === 0)) {
      return { clause, status: "pass", message: `Every object was freed, in ${counted(scenarios.length, "run")}.` };
    }
  }
  if (control.deref()) return { clause, status: "incomplete", message: "The garbage collector freed nothing." };
  const first = held.findIndex((count) => count > 0);
  return failureOf(ring, scenarios[first], held[first]);
}
