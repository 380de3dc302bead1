import { HANG } from "../../core/counters/traffic/traffic.js";
import type { AgedScenario } from "../../core/replay/overflow.js";
import { Shrinker } from "../../core/shrink.js";
import { inTime } from "./budget.js";
import type { AgedOutcome, AgedPlayer } from "./player.js";

const MOST_TRIES = 300;
/** Each try of a run that hangs costs a second. */
const MOST_TRIES_OF_A_HANG = 1;
const MOST_SINGLE_WRITES = 16;

/** The same run from a later start, or with less queued at its start. */
function* laterStarts({ scenario, starts }: AgedOutcome): Iterable<AgedScenario> {
  const { calls } = scenario;
  for (let kept = 1; kept < calls.length; kept = kept < 8 ? kept + 1 : kept * 2) {
    yield { ...scenario, ...starts[calls.length - kept], calls: calls.slice(-kept) };
  }
  for (const queued of [0, 1, scenario.queued >> 1, scenario.queued - 1]) {
    if (queued >= 0 && queued < scenario.queued) yield { ...scenario, queued };
  }
}

/** The same run from an empty ring, with calls that put in what was queued. One of those is often the guilty one. */
function* fromEmpty({ scenario, starts }: AgedOutcome, { plan }: AgedPlayer): Iterable<AgedScenario> {
  const { queued } = starts[0];
  const back = Math.min(queued, scenario.streamed);
  const start = { moved: scenario.moved - BigInt(queued - back), streamed: scenario.streamed - back, queued: 0 };
  if (queued === 0 || start.moved < 0n) return;
  const singles = queued <= MOST_SINGLE_WRITES ? [new Array<number>(queued).fill(1)] : [];
  for (const amounts of [[queued], [queued - 1, 1], [1, queued - 1], ...singles]) {
    const puts = amounts.filter((amount) => amount > 0).map((amount) => plan.transfer(plan.puts[0], amount));
    yield { ...scenario, ...start, calls: [...puts, ...scenario.calls] };
  }
}

/** The smallest failing run that can be found from a failing one, from an empty ring if that can be done. */
export async function shrinkAged(player: AgedPlayer, failing: AgedOutcome): Promise<AgedOutcome> {
  let best = failing;
  const tries = failing.wrong?.thrown === HANG ? MOST_TRIES_OF_A_HANG : MOST_TRIES;
  const shrinkWith = async (more: () => Iterable<AgedScenario>, isValid?: (scenario: AgedScenario) => boolean) => {
    const shrinker = new Shrinker(player.plan.subject, best.scenario, {
      mostTries: () => tries,
      keepsSize: true,
      more,
      isValid,
    });
    for (const candidate of shrinker.candidates()) {
      const outcome = await player.play(candidate);
      if (outcome.wrong) shrinker.accept((best = outcome).scenario);
    }
  };
  const shrink = async (): Promise<void> => {
    await shrinkWith(() => laterStarts(best));
    if (best.scenario.queued === 0 || tries === MOST_TRIES_OF_A_HANG) return;
    await shrinkWith(
      () => [...fromEmpty(best, player), ...laterStarts(best)],
      ({ queued }) => queued === 0,
    );
  };
  await inTime(shrink(), undefined);
  return best;
}
