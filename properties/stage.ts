import { basicPairs } from "../core/plan.js";
import { type ClauseId, clausesFor } from "../spec/clauses.js";
import { counted } from "../spec/phrases.js";
import type { Finding, Stage, StageContext } from "../spec/stage.js";
import { checkDestroy, destroyScenarios } from "./destroy.js";
import { checkRelease, RELEASE_CLAUSE, releaseScenarios } from "./release.js";
import { replay } from "./replay.js";
import { Search } from "./search.js";

/** The clauses that no run may get to test, and what it means if none does. */
const MAY_GO_UNTESTED: Partial<Record<ClauseId, string>> = {
  "lock.timeout": "No call could be made to wait for the lock and give up.",
  "format.mid-call": "No write could be paused at an atomic operation, with another format to change to.",
  "format.refuses": "The ring has no other format to change to.",
};

function describeWork({ runner }: Search): string {
  return `${counted(runner.runs, "run")}, ${counted(runner.calls, "call")}`;
}

/** How a clause stands that the search did not find broken. */
function outcomeOf({ shard }: StageContext, search: Search, clause: ClauseId): Finding {
  const { runner, unfinished, blocked } = search;
  const figures = { runs: runner.runs, calls: runner.calls };
  const incomplete = (message: string): Finding => ({ clause, status: "incomplete", message, figures });
  const obstacle = blocked.get(clause) ?? search.obstacle;
  if (obstacle) return incomplete(`Not tried in full, since ${obstacle} fails first.`);
  if (unfinished)
    return incomplete(`The ${search.deadline} ran out at "${unfinished}", after ${describeWork(search)}.`);
  if (!runner.hasMoved) return incomplete('The ring accepted nothing. Declare "maxMessage" to say what it must.');
  const untested = runner.tested.has(clause) ? undefined : MAY_GO_UNTESTED[clause];
  if (untested && shard.count > 1) return { clause, status: "skipped", message: "No run of this shard tries it." };
  if (untested) return incomplete(untested);
  const leftOut = [...new Set(blocked.values())].join(", ");
  const bounds = `${describeWork(search)}${leftOut && `, leaving out what breaks ${leftOut}`}`;
  return { clause, status: "pass", message: `Held in ${bounds}.`, figures };
}

/** Checks a ring in one thread: directed sweeps, every short sequence and random runs, all against the model. */
export const stage: Stage = async (context) => {
  const { ring, report } = context;
  if (context.replay) {
    report(await replay(context, context.replay.clause, context.replay.run));
    return "one run, replayed";
  }
  const clauses = clausesFor("properties", ring).map(({ id }) => id);
  if (basicPairs(ring).length === 0) {
    const message = `None of its calls moves data in the ${ring.layout} layout. It needs push and pop, or the like.`;
    for (const clause of clauses) report({ clause, status: "incomplete", message });
    return "no call moves data in this layout";
  }
  const search = new Search(context);
  await search.run();
  const destroys = ring.destroyRing && !search.obstacle && !search.unfinished;
  const ofDestroying = destroys
    ? checkDestroy(
        context,
        destroyScenarios(ring).map((each) => search.stripped(each)),
      )
    : [];
  for (const finding of ofDestroying) if (!search.broken.has(finding.clause)) report(finding);
  const isOwed = (id: ClauseId): boolean => !search.broken.has(id) && !ofDestroying.some(({ clause }) => clause === id);
  for (const clause of clauses.filter(isOwed)) {
    // An object that a broken call leaves queued is not one that was taken.
    if (clause === RELEASE_CLAUSE && !search.obstacle) {
      report(
        await checkRelease(
          ring,
          releaseScenarios(ring).map((scenario) => search.stripped(scenario)),
        ),
      );
    } else report(outcomeOf(context, search, clause));
  }
  const work = `${counted(search.runner.calls, "call")} in ${counted(search.runner.runs, "run")}`;
  return search.broken.size > 0 || search.unfinished
    ? `${work} were compared with the model`
    : `${work} agreed with the model`;
};
