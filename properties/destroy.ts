// Destroys rings that have been used, and looks at what they leave allocated.
import { basicPairs, Plan } from "../core/plan.js";
import type { Scenario } from "../core/scenario.js";
import { callTrace, describeSize } from "../core/trace.js";
import type { Leaks } from "../spec/adapter.js";
import { clauseOfThrown, showThrow } from "../spec/errors.js";
import { countOf } from "../spec/op.js";
import { counted } from "../spec/phrases.js";
import type { CallTrace, TracedCall } from "../spec/results.js";
import type { Finding, StageContext } from "../spec/stage.js";
import type { Subject } from "../spec/subject.js";
import { traceSoFar } from "./explain/trace.js";
import { capacityHolding, smallestCapacities, withSides } from "./plan/sizes.js";
import type { Session } from "./play/session.js";
import { Playback } from "./playback.js";

export const DESTROY_CLAUSE = "destroy.releases";
/** Enough to take a ring that grows through several segments. */
const MANY = 600;

function framesMoved({ calls }: Scenario): number {
  return calls.reduce((sum, op) => sum + countOf(op), 0);
}

/** Rings that are left new, empty, part full, full and grown, before and after the wrap. The shortest come first. */
export function destroyScenarios(ring: Subject): Scenario[] {
  const sizes = [
    ...smallestCapacities(ring, 3).map((capacity) => ({ capacity })),
    withSides(ring, { capacity: capacityHolding(ring, 16) }, 2),
  ];
  const scenarios = sizes.flatMap((size) => {
    const holds = Math.min(ring.holds(size.capacity), MANY);
    const beyond = ring.whenFull === "grow" && size === sizes[0] ? [40, MANY] : [];
    return basicPairs(ring).flatMap((pair) =>
      [0, holds - 1].flatMap((start) =>
        [0, 1, holds, 2 * holds + 1, ...beyond].flatMap((written) =>
          [0, 1, written].map((read) => new Plan(ring, size, pair).advance(start).write(written).read(read).scenario),
        ),
      ),
    );
  });
  const distinct = new Map(scenarios.map((scenario) => [JSON.stringify(scenario), scenario]));
  return [...distinct.values()].sort((one, other) => framesMoved(one) - framesMoved(other));
}

function traceOf(session: Session, ending: Omit<TracedCall, "call">): CallTrace {
  const before = session.steps.length > 0 ? traceSoFar(session).calls : [];
  return callTrace(describeSize(session.ring, session.size), [...before, { call: "destroy", ...ending }]);
}

function leakFinding(session: Session, { count, listed, mayBeHeldElsewhere }: Leaks): Finding {
  const clause = DESTROY_CLAUSE;
  const bytes = listed.reduce((sum, leak) => sum + leak.bytes, 0);
  const amount = `${counted(count, "allocation")} of ${count > listed.length ? "over " : ""}${counted(bytes, "byte")}`;
  const [location] = listed.flatMap((leak) => leak.location ?? []).sort((one, other) => one.line - other.line);
  const place = location && `${location.file.slice(location.file.lastIndexOf("/") + 1)}:${location.line}`;
  const left = `Destroying the ring leaves ${amount}${place ? `, ${count > 1 ? "one " : ""}made at ${place},` : ""}`;
  if (mayBeHeldElsewhere) {
    const message = `${left} which may be held by memory that was allocated as the library was loaded.`;
    return { clause, status: "incomplete", message, location };
  }
  const trace = traceOf(session, { actual: `${amount} left`, expected: "none" });
  return { clause, status: "fail", message: `${left} that nothing points to.`, location, trace };
}

/**
 * Plays each scenario and destroys its ring. Gives the result for leaks, and before it the failure of a destructor that
 * does not return, if there is one.
 */
export function checkDestroy({ ring, locate }: StageContext, scenarios: readonly Scenario[]): Finding[] {
  let leak: Finding | undefined;
  let destroyed = 0;
  for (const scenario of scenarios) {
    const playback = new Playback(ring, scenario);
    const isUnfinished = playback.advance() !== undefined;
    const { session, failure } = playback;
    if (isUnfinished) playback.stop();
    if (isUnfinished || failure || !session) continue;
    try {
      const leaks = ring.destroyRing?.(session.current.open.handle);
      if (leaks?.count) leak ??= { ...leakFinding(session, leaks), replay: scenario };
      destroyed++;
    } catch (thrown) {
      const [clause, actual] = [clauseOfThrown(thrown), showThrow(thrown)];
      const trace = traceOf(session, { actual, expected: "it to return" });
      return [
        {
          clause,
          status: "fail",
          message: `Destroying the ring ${actual}.`,
          location: locate(thrown),
          trace,
          replay: scenario,
        },
        leak ?? {
          clause: DESTROY_CLAUSE,
          status: "incomplete",
          message: `Not tried in full, since ${clause} fails first.`,
        },
      ];
    }
  }
  if (destroyed === 0) return [{ clause: DESTROY_CLAUSE, status: "incomplete", message: "No run came to its end." }];
  return [
    leak ?? { clause: DESTROY_CLAUSE, status: "pass", message: `Nothing was left, in ${counted(destroyed, "run")}.` },
  ];
}
