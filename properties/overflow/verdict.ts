import { exactly } from "../../core/counters/limits.js";
import { counted, listed } from "../../spec/phrases.js";
import type { Finding } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import type { OverflowFacts } from "./facts.js";
import { clauseOf } from "./failure.js";
import type { CapacityResult } from "./large-capacity.js";
import { howLong, unitOf } from "./wording.js";

type Verdict = Pick<Finding, "status" | "message">;

function describeStream({ streamed, hasStreamedPastGoal }: OverflowFacts, subject: Subject): string {
  return hasStreamedPastGoal ? `past ${howLong(subject, 2 ** 32)}` : howLong(subject, streamed);
}

function atCapacities(capacities: ReadonlySet<number>): string {
  return `at ${capacities.size === 1 ? "capacity" : "capacities"} ${listed([...capacities])}`;
}

function describeMoves({ counters, capacities, hasWideCounters }: OverflowFacts): string {
  const where = atCapacities(capacities);
  if (counters === 0) return `Nothing in its memory, fields or closures grows ${where}`;
  const how = hasWideCounters ? "across every boundary" : "across every boundary until they wrapped";
  return `Moved ${counted(counters, "counter")} ${how}, ${where}; nothing else in its memory, fields or closures grows`;
}

/** All that was done to a ring of which no doubt is left. */
function describePass(facts: OverflowFacts, subject: Subject): string {
  const sentences = [
    facts.capacities.size > 0 && describeMoves(facts),
    facts.cycles.size > 0 && `It was run until its whole state came round again, ${atCapacities(facts.cycles)}`,
    facts.hasMovingAddresses && "Its pointers were left alone, and what its calls allocate was not searched",
    facts.swept > 0 && `Its calls were tried at each of ${exactly(facts.swept)} positions, empty, full and between`,
    facts.streamed > 0 && `Streamed ${describeStream(facts, subject)}`,
  ];
  return `${sentences.filter(Boolean).join(". ")}.`;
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
  if (!doubt) return { status: "pass", message: describePass(facts, subject) + note };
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
  if (facts.wordsStoppedAt) {
    const message = `Its counters were moved across 2^53, but not to 2^64: moving them cannot be trusted beyond ${exactly(facts.wordsStoppedAt)}.`;
    return { status: "incomplete", message };
  }
  if (!facts.hasWideCounters) return { status: "pass", message: "None of its counters gets that far." };
  const rest = facts.hasWordCounters ? " and 2^64" : "";
  const fixed = facts.hasFixedWidth ? " Its source gives them 64 bits on every target, so 2^64 was not tried." : "";
  return { status: "pass", message: `Its counters were moved across 2^53${rest}.${fixed}` };
}

/** What can be said of `overflow.capacity`. It is to blame only if nothing goes wrong in smaller rings. */
export function judgeCapacity({ broken, failures, large }: OverflowFacts): CapacityResult {
  const failsSooner = broken !== undefined || failures.some((failure) => clauseOf(failure) === "overflow.counters");
  if (failsSooner) return { status: "incomplete", message: "It goes wrong at a smaller capacity." };
  return large ?? { status: "incomplete", message: "It was not tried, since the time ran out." };
}

/** What was shown of a ring that passed, in one short line. */
export function summarise(
  { counters, cycles, doubt, streamed, hasWideCounters }: OverflowFacts,
  subject: Subject,
): string {
  const stream = `${streamed > 2 ** 32 ? "2^32" : exactly(streamed)} ${unitOf(subject)} streamed`;
  if (doubt) return `right after ${howLong(subject, 2 ** 32)}, really streamed`;
  if (counters === 0 && cycles.size > 0) return `its counters were run through their whole range; ${stream}`;
  if (counters === 0) return `nothing in it grows, so nothing can overflow; ${stream}`;
  return `${counted(counters, "counter")} taken ${hasWideCounters ? "past 2^31 and 2^32" : counters === 1 ? "through its wrap" : "through their wraps"} with data in flight; ${stream}`;
}
