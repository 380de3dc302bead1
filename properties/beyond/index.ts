import { BEYOND } from "../../spec/clauses/beyond.js";
import { type ClauseId, clausesFor } from "../../spec/clauses.js";
import { counted } from "../../spec/phrases.js";
import type { Finding, StageContext } from "../../spec/stage.js";
import { failureFinding } from "./finding.js";
import { Player } from "./player.js";
import { replay } from "./replay.js";
import { Search } from "./search.js";

const CONDUCT: readonly ClauseId[] = ["call.returns", "call.no-throw"];

/** Clauses that cannot be judged once one of these others is broken, since its fault would show there too. */
const BUILDS_ON: Partial<Record<ClauseId, readonly ClauseId[]>> = {
  "time.kept": ["block.whole", "block.prepared", "block.consume", "format.discards"],
  "time.no-drift": ["time.kept", "block.whole", "block.prepared", "block.consume", "block.read", "format.discards"],
  "format.mid-call": ["format.discards", "format.refuses"],
};

const BLOCKED = "Not tried in full, since another clause fails first.";

/** For a clause that no run came to test. */
const NEVER_TRIED: Partial<Record<ClauseId, string>> = {
  "lock.timeout": "No call could be made to wait for the lock and give up.",
  "format.mid-call": "No write could be paused at an atomic operation, with another format to change to.",
};

function verdict({ shard }: StageContext, clause: ClauseId, search: Search, hasFailures: boolean): Finding {
  const runs = CONDUCT.includes(clause) ? search.runs : (search.tallies.get(clause) ?? 0);
  const tried = `${counted(runs, "run")} against the model`;
  if (search.isCutShort) return { clause, status: "incomplete", message: `The time ran out after ${tried}.` };
  if (hasFailures && (runs === 0 || CONDUCT.includes(clause))) {
    return { clause, status: "incomplete", message: BLOCKED };
  }
  if (runs > 0) return { clause, status: "pass", message: `Held in ${tried}.`, figures: { runs } };
  if (shard.count > 1) return { clause, status: "skipped", message: "No run of this shard tries it." };
  return { clause, status: "incomplete", message: NEVER_TRIED[clause] ?? "No run came to try it." };
}

/** Searches again after each failure, without the calls at fault, so that one fault does not hide the next. */
function judge(context: StageContext, clauses: readonly ClauseId[]): Map<ClauseId, Finding> {
  const player = new Player(context.ring);
  const deadline = performance.now() + context.seconds * 1000;
  const findings = new Map<ClauseId, Finding>();
  const conclude = (rest: (clause: ClauseId) => Finding): Map<ClauseId, Finding> => {
    for (const clause of clauses) if (!findings.has(clause)) findings.set(clause, rest(clause));
    return findings;
  };
  for (let kinds = [...player.kinds.values()]; ; ) {
    const search = new Search(context, player, kinds, deadline);
    const found = search.find();
    if (!found) return conclude((clause) => verdict(context, clause, search, player.broken.size > 0));
    const { failure, blame } = found;
    if (blame && !findings.has(blame.clause))
      findings.set(blame.clause, failureFinding(context, blame.clause, failure));
    if (!blame?.culprit || player.broken.has(blame.culprit)) {
      const message = blame ? BLOCKED : `Not tried in full, since the ring fails as a plain queue: ${failure.message}.`;
      return conclude((clause) => ({ clause, status: "incomplete", message }));
    }
    player.broken.add(blame.culprit);
    kinds = kinds.filter(({ clause }) => clause !== blame.culprit);
  }
}

/**
 * Reports on every clause about what this ring does beyond being a queue, and for a `delay` ring on its conduct too.
 * Its replay payloads are those with a `beyond` field.
 */
export async function checkBeyond(context: StageContext): Promise<void> {
  if (context.replay) return context.report(replay(context, context.replay.clause, context.replay.run));
  const clauses = clausesFor("properties", context.ring)
    .map(({ id }) => id)
    .filter((id) => id in BEYOND || (context.ring.delay && CONDUCT.includes(id)));
  if (clauses.length === 0) return;
  const findings = judge(context, clauses);
  for (const [clause, finding] of findings) {
    const cause = BUILDS_ON[clause]?.find((other) => findings.get(other)?.status === "fail");
    context.report(
      cause ? { clause, status: "incomplete", message: `Not tried in full, since ${cause} fails first.` } : finding,
    );
  }
}
