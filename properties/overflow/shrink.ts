import { type Call, type Put, PUTS } from "./flow/flow.js";
import { OutOfTime, type Outcome, type Player, type Run } from "./run.js";

const MOST_TRIES = 400;
/** Each try of a run that hangs costs a second. */
const MOST_TRIES_OF_A_HANG = 1;
const MOST_SINGLE_WRITES = 16;

/** Smaller runs that may fail too, the boldest first. */
function* simpler({ run, starts }: Outcome): Iterable<Run> {
  const { calls } = run;
  for (let kept = 1; kept < calls.length; kept = kept < 8 ? kept + 1 : kept * 2) {
    yield { ...starts[calls.length - kept], calls: calls.slice(-kept) };
  }
  for (const queued of new Set([0, 1, run.queued >> 1, run.queued - 1])) {
    if (queued >= 0 && queued < run.queued) yield { ...run, queued };
  }
  for (let index = calls.length - 2; index >= 0; index--)
    yield { ...run, calls: calls.filter((_, at) => at !== index) };
  for (const [index, [name, amount]] of calls.entries()) {
    for (const less of new Set([1, amount >> 1, amount - 1])) {
      const call: Call = [name, less];
      if (less > 0 && less < amount) yield { ...run, calls: calls.map((other, at) => (at === index ? call : other)) };
    }
  }
}

/** The same run from an empty ring, with calls that put in what was queued. One of those is often the guilty one. */
function* unfolded({ run, starts }: Outcome, put: Put): Iterable<Run> {
  const { queued } = starts[0];
  const back = Math.min(queued, run.streamed);
  const start = { moved: run.moved - BigInt(queued - back), streamed: run.streamed - back, queued: 0 };
  if (queued === 0 || start.moved < 0n) return;
  const inTwo = (first: number): number[] => [first, queued - first].filter((amount) => amount > 0);
  const singles = queued <= MOST_SINGLE_WRITES ? [new Array<number>(queued).fill(1)] : [];
  for (const amounts of [[queued], inTwo(queued - 1), inTwo(1), ...singles]) {
    yield { ...start, calls: [...amounts.map((amount): Call => [put, amount]), ...run.calls] };
  }
}

/** The smallest failing run that can be found from a failing one, from an empty ring if that can be done. */
export function shrink(player: Player, failing: Outcome): Outcome {
  let best = failing;
  let triesLeft = failing.slip?.isHang ? MOST_TRIES_OF_A_HANG : MOST_TRIES;
  const takeFirstFailing = (runs: Iterable<Run>): boolean => {
    for (const run of runs) {
      if (triesLeft-- <= 0) return false;
      const outcome = player.play(run);
      if (!outcome.slip) continue;
      best = outcome;
      return true;
    }
    return false;
  };
  try {
    while (takeFirstFailing(simpler(best)));
    const put = PUTS.find((name) => player.source.calls.includes(name)) as Put;
    takeFirstFailing(unfolded(best, put));
    while (best.run.queued === 0 && takeFirstFailing([...simpler(best)].filter(({ queued }) => queued === 0)));
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error;
  }
  return best;
}
