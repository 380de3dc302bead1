import { BEYOND } from "../spec/clauses/beyond.js";
import { CONDUCT } from "../spec/clauses/conduct.js";
import { type ClauseId, clausesFor } from "../spec/clauses.js";
import { counted } from "../spec/phrases.js";
import type { Finding, Stage, StageContext } from "../spec/stage.js";
import { checkBeyond } from "./beyond/index.js";
import { stylesOf } from "./plan/plan.js";
import { checkRelease, RELEASE_CLAUSE, releaseRuns } from "./release.js";
import { replay } from "./replay.js";
import { Search } from "./search.js";

/** The part of the budget that the checks beyond a queue may use. */
const BEYOND_SHARE = 0.4;

function describeWork({ runner }: Search): string {
  return `${counted(runner.runs, "run")}, ${counted(runner.calls, "call")}`;
}

/** How a clause stands that the search did not find broken. */
function outcomeOf(search: Search, clause: ClauseId): Finding {
  const { runner, unfinished, blocked } = search;
  const figures = { runs: runner.runs, calls: runner.calls };
  const incomplete = (message: string): Finding => ({ clause, status: "incomplete", message, figures });
  const obstacle = blocked.get(clause) ?? search.obstacle;
  if (obstacle) return incomplete(`Not tried in full, since ${obstacle} fails first.`);
  if (unfinished) return incomplete(`The time ran out at "${unfinished}", after ${describeWork(search)}.`);
  if (!runner.hasMoved) return incomplete('The ring accepted nothing. Declare "maxMessage" to say what it must.');
  const leftOut = [...new Set(blocked.values())].join(", ");
  const bounds = `${describeWork(search)}${leftOut && `, leaving out what breaks ${leftOut}`}`;
  return { clause, status: "pass", message: `Held in ${bounds}.`, figures };
}

async function checkQueue(context: StageContext, deadline: number): Promise<string> {
  const { ring, report } = context;
  const clauses = clausesFor("properties", ring).flatMap(({ id }) => (id in BEYOND ? [] : id));
  if (stylesOf(ring).length === 0) {
    const message = `The ${ring.layout} layout needs ${ring.layout === "messages" ? "push and pop" : "write and read, or push and pop"}.`;
    for (const clause of clauses) report({ clause, status: "incomplete", message });
    return "no call moves data in this layout";
  }
  const search = new Search(context, deadline);
  await search.run();
  // An object that a broken call leaves queued is not one that was taken.
  if (clauses.includes(RELEASE_CLAUSE) && !search.obstacle) {
    const runs = releaseRuns(ring).map((run) => search.stripped(run));
    report(await checkRelease(ring, runs));
  }
  for (const clause of clauses) report(outcomeOf(search, clause));
  return `${describeWork(search)} against the model`;
}

/** Lets only the first finding on each clause through. */
function reportingOnce(context: StageContext): StageContext {
  const reported = new Set<ClauseId>();
  const report = (finding: Finding): void => {
    if (!reported.has(finding.clause)) context.report(finding);
    reported.add(finding.clause);
  };
  return { ...context, report };
}

/** Checks a ring in one thread: directed sweeps, every short sequence and random runs, all against the model. */
export const stage: Stage = async (given) => {
  const deadline = performance.now() + given.seconds * 1000;
  const context = reportingOnce(given);
  if (context.replay) {
    const { clause, run } = context.replay;
    if (Object.hasOwn(Object(run), "beyond")) await checkBeyond(context);
    else context.report(await replay(context, clause, run));
    return "one run, replayed";
  }
  if (context.ring.delay) {
    await checkBeyond(context);
    return "checked against the model of a delay";
  }
  await checkBeyond({
    ...context,
    seconds: context.seconds * BEYOND_SHARE,
    // How calls behave is settled only once the queue has been tried too.
    report: (finding) => (finding.clause in CONDUCT && finding.status !== "fail" ? undefined : context.report(finding)),
  });
  return checkQueue(context, deadline);
};
