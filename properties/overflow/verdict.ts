import { exactly } from "../../core/counters/limits.js";
import { counted, listed } from "../../spec/phrases.js";
import type { Finding } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import type { OverflowFacts } from "./search.js";
import { howLong, unitOf } from "./wording.js";

type Verdict = Pick<Finding, "status" | "message">;

function describeStream({ streamed, hasStreamedPastGoal }: OverflowFacts, subject: Subject): string {
  return hasStreamedPastGoal ? `past ${howLong(subject, 2 ** 32)}` : howLong(subject, streamed);
}

function describeMoves({ counters, capacities, hasWideCounters }: OverflowFacts): string {
  const where = `at ${capacities.size === 1 ? "capacity" : "capacities"} ${listed([...capacities])}`;
  if (counters === 0) return `Nothing in its memory, fields or closures grows ${where}`;
  const how = hasWideCounters ? "across every boundary" : "across every boundary until they wrapped";
  return `Moved ${counted(counters, "counter")} ${how}, ${where}; nothing else in its memory, fields or closures grows`;
}

/** What can be said of `overflow.counters` where it did not fail. */
export function judgeCounters(facts: OverflowFacts, subject: Subject): Verdict {
  const { broken, doubt, streamed, hasStreamedPastGoal, suspected = 0n, leftOut } = facts;
  if (broken) {
    const message = `It goes wrong long before any counter could overflow: ${broken}. Mend that first; the properties stage shows it.`;
    return { status: "incomplete", message };
  }
  const stream = describeStream(facts, subject);
  const note = leftOut.length > 0 ? ` Left out, as wrong from the start: ${listed([...new Set(leftOut)])}.` : "";
  if (!doubt)
    return { status: "pass", message: `${describeMoves(facts)}.${streamed > 0 ? ` Streamed ${stream}.` : ""}${note}` };
  if (hasStreamedPastGoal) {
    const status = suspected < streamed ? "pass" : "incomplete";
    return { status, message: `Really streamed ${stream}, since ${doubt}.${note}` };
  }
  return {
    status: "incomplete",
    message: `Only a stream past 2^32 can tell, since ${doubt}. Within its budget it got through ${stream}. Allow more with --seconds or --thorough.`,
  };
}

/** What can be said of `overflow.precision` where it did not fail. */
export function judgePrecision(facts: OverflowFacts): Verdict {
  if (facts.broken || facts.failures.length > 0) {
    return { status: "incomplete", message: "It goes wrong before its counters get that far." };
  }
  if (facts.isCutShort) return { status: "incomplete", message: `It was not tried everywhere, since ${facts.doubt}.` };
  if (facts.doubt) return { status: "skipped", message: `No stream gets that far, and ${facts.doubt}.` };
  const message = facts.hasWideCounters
    ? "Its counters were moved across 2^53."
    : "None of its counters gets that far.";
  return { status: "pass", message };
}

/** What was shown of a ring that passed, in one short line. */
export function summarise({ counters, doubt, streamed, hasWideCounters }: OverflowFacts, subject: Subject): string {
  const stream = `${streamed > 2 ** 32 ? "2^32" : exactly(streamed)} ${unitOf(subject)} streamed`;
  if (doubt) return `right after ${howLong(subject, 2 ** 32)}, really streamed`;
  if (counters === 0) return `nothing in it grows, so nothing can overflow; ${stream}`;
  return `${counted(counters, "counter")} taken ${hasWideCounters ? "past 2^31 and 2^32" : "through their wraps"} with data in flight; ${stream}`;
}
