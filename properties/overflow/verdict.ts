import { counted, listed } from "../../spec/phrases.js";
import type { Finding } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import type { Knowledge } from "./search.js";
import { howLong } from "./wording.js";

type Verdict = Pick<Finding, "status" | "message">;

function describeStream({ streamed, hasStreamedPastGoal }: Knowledge, subject: Subject): string {
  return hasStreamedPastGoal ? `past ${howLong(subject, 2 ** 32)}` : howLong(subject, streamed);
}

function describeClimb({ counters, climbed, hasWideCounters }: Knowledge): string {
  const capacities = [...new Set(climbed.map(({ capacity }) => capacity))];
  const where = `at ${capacities.length === 1 ? "capacity" : "capacities"} ${listed(capacities)}`;
  if (counters === 0) return `Nothing in its memory, fields or closures grows ${where}`;
  const how = hasWideCounters ? "across every boundary" : "across every boundary until they wrapped";
  return `Moved ${counted(counters, "counter")} ${how}, ${where}; nothing else in its memory, fields or closures grows`;
}

/** What can be said of `overflow.counters` where it did not fail. */
export function judgeCounters(known: Knowledge, subject: Subject): Verdict {
  const { broken, doubt, streamed, hasStreamedPastGoal } = known;
  if (broken) {
    const message = `It goes wrong long before any counter could overflow: ${broken}. Mend that first; the properties stage shows it.`;
    return { status: "incomplete", message };
  }
  const stream = describeStream(known, subject);
  if (!doubt)
    return { status: "pass", message: `${describeClimb(known)}.${streamed > 0 ? ` Streamed ${stream}.` : ""}` };
  if (hasStreamedPastGoal) return { status: "pass", message: `Really streamed ${stream}, since ${doubt}.` };
  return {
    status: "incomplete",
    message: `Only a stream past 2^32 can tell, since ${doubt}. In the time given it got through ${stream}. Allow more with --seconds or --thorough.`,
  };
}

/** What can be said of `overflow.precision` where it did not fail. */
export function judgePrecision(known: Knowledge): Verdict {
  if (known.broken || known.failures.length > 0) {
    return { status: "incomplete", message: "It goes wrong before its counters get that far." };
  }
  if (known.isCutShort) return { status: "incomplete", message: `It was not tried everywhere, since ${known.doubt}.` };
  if (known.doubt) return { status: "skipped", message: `No stream gets that far, and ${known.doubt}.` };
  const message = known.hasWideCounters
    ? "Its counters were moved across 2^53."
    : "None of its counters gets that far.";
  return { status: "pass", message };
}
