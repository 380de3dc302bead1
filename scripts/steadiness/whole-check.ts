// How long a user waits: from the start of `ringkit check`, with no flags, to its first failure in any stage.
import { checkRings } from "../../cli/check-rings.js";
import { SILENT } from "../../cli/progress.js";
import { findClause } from "../../spec/clauses.js";
import { counted } from "../../spec/phrases.js";
import { medianAndWorst } from "./page.js";
import { faultOf, stageOfFault } from "./tasks.js";

async function secondsToFailure(ring: string, deadline: AbortSignal): Promise<number | undefined> {
  const found = new AbortController();
  const started = performance.now();
  let seconds: number | undefined;
  const onFailure = (): void => {
    seconds ??= (performance.now() - started) / 1000;
    found.abort();
  };
  await checkRings([ring], { seed: 1, signal: AbortSignal.any([found.signal, deadline]) }, SILENT, { onFailure });
  return seconds;
}

/** Checks the broken rings one at a time. Those that break only a *should* clause give no failure, and are left out. */
export async function timeWholeChecks(rings: readonly string[], deadline: AbortSignal): Promise<string> {
  const times: { ring: string; seconds: number }[] = [];
  for (const ring of rings) {
    if (deadline.aborted) break;
    const fault = await faultOf(ring);
    if (!fault || !stageOfFault(fault) || findClause(fault.clause)?.level === "should") continue;
    const seconds = await secondsToFailure(ring, deadline).catch((error: unknown) => {
      if (!deadline.aborted) throw error;
    });
    if (seconds !== undefined) times.push({ ring, seconds });
    else if (!deadline.aborted) console.log(`${ring}: no failure`);
  }
  if (times.length === 0) return "No failure was timed.";
  const [median, worst] = medianAndWorst(times);
  const slowest = times.reduce((one, other) => (other.seconds > one.seconds ? other : one));
  return `From the start of a whole check to its first failure, over ${counted(times.length, "ring")}: median ${median} s, worst ${worst} s (${slowest.ring}).`;
}
