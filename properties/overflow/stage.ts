import { clausesFor } from "../../spec/clauses.js";
import { type Finding, inShard, type Stage, type StageContext } from "../../spec/stage.js";
import { Expedition } from "./expedition.js";
import { findingOf } from "./failure.js";
import { replay } from "./replay.js";
import { Search } from "./search.js";
import { judgeCounters, judgePrecision } from "./verdict.js";

function check(expedition: Expedition): Finding[] {
  const { context } = expedition;
  const known = new Search(expedition).run();
  const failures = known.failures.map((failure) => findingOf(failure, context));
  const figures = { counters: known.counters, streamed: known.streamed };
  const others: Finding[] = [
    { clause: "overflow.counters", ...judgeCounters(known, context.ring), figures },
    { clause: "overflow.precision", ...judgePrecision(known) },
  ];
  return others.map((other) => failures.find(({ clause }) => clause === other.clause) ?? other);
}

function findingsFor(context: StageContext, expedition: Expedition): Finding[] {
  if (context.replay) {
    const clause = context.replay.clause === "overflow.precision" ? "overflow.precision" : "overflow.counters";
    return [replay(expedition, clause, context.replay.run)];
  }
  // A stream cannot be cut into parts, and the rest takes a moment and decides whether one is needed.
  if (inShard(context.shard, 0)) return check(expedition);
  const message = "The first shard does all of this stage.";
  return clausesFor("overflow", context.ring).map(({ id }) => ({ clause: id, status: "skipped", message }));
}

/** Takes a ring's counters across 2^8, 2^15, 2^16, 2^31, 2^32 and 2^53, with data in flight. */
export const stage: Stage = async (context) => {
  const expedition = new Expedition(context);
  try {
    const findings = findingsFor(context, expedition);
    for (const finding of findings) context.report(finding);
    return findings[0].message.replace(/(\.|:) .*$|\.$/s, "").replace(/^\w/, (first) => first.toLowerCase());
  } finally {
    expedition.close();
  }
};
