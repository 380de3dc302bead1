import { type ClauseId, clausesFor } from "../../spec/clauses.js";
import { type Finding, inShard, type Stage } from "../../spec/stage.js";
import { OverflowBudget } from "./budget.js";
import { findingOf } from "./failure.js";
import { replayOverflow } from "./replay.js";
import { OverflowSearch } from "./search.js";
import { judgeCapacity, judgeCounters, judgePrecision, summarise } from "./verdict.js";

async function check(budget: OverflowBudget): Promise<[Finding[], summary?: string]> {
  const { context } = budget;
  const { replay, ring } = context;
  if (replay) return [[{ ...(await replayOverflow(budget, replay.run)), clause: replay.clause as ClauseId }]];
  // A stream cannot be cut into parts, and the rest takes a moment and decides whether one is needed.
  if (!inShard(context.shard, 0)) {
    const message = "The first shard does all of this stage.";
    return [clausesFor("overflow", ring).map(({ id }) => ({ clause: id, status: "skipped", message }))];
  }
  const facts = await new OverflowSearch(budget).run();
  const failures = facts.failures.map((failure) => findingOf(failure, context));
  const figures = { counters: facts.counters, streamed: facts.streamed };
  const others: Finding[] = [
    { clause: "overflow.counters", ...judgeCounters(facts, ring), figures },
    { clause: "overflow.precision", ...judgePrecision(facts) },
    ...(ring.capacities ? [] : [{ clause: "overflow.capacity" as const, ...judgeCapacity(facts) }]),
  ];
  const findings = others.map((other) => failures.find(({ clause }) => clause === other.clause) ?? other);
  if (findings[0].status !== "pass") return [findings];
  const warnings = findings.filter(({ status }) => status === "fail").map(headOf);
  return [findings, [summarise(facts, ring), ...warnings].join("; ")];
}

/** The start of a finding's message, as part of a line. */
function headOf({ message }: Finding): string {
  return message.replace(/(\.|:) .*$|\.$/s, "").replace(/^\w/, (first) => first.toLowerCase());
}

/** Takes a ring's counters across 2^8, 2^15, 2^16, 2^31, 2^32, 2^53 and, if it is native, 2^64, with data in flight. */
export const stage: Stage = async (context) => {
  const budget = new OverflowBudget(context);
  try {
    const [findings, summary] = await check(budget);
    for (const finding of findings) context.report(finding);
    return summary ?? headOf(findings[0]);
  } finally {
    budget.close();
  }
};
