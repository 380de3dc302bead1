import { InputError } from "../spec/errors.js";
import { groupBy } from "../spec/group-by.js";
import type { StageName, UncheckedFunction } from "../spec/results.js";
import type { StageOptions } from "../spec/stage.js";
import { stageApplies } from "./owed-clauses.js";
import type { InspectedRing } from "./inspect.js";
import type { RingSetup } from "./jobs/inspect.js";
import type { CheckSettings } from "./settings.js";
import { STAGE_PLANS } from "./stages.js";
import type { ReplayToken } from "./token.js";

/** One stage, on one set-up of one ring. */
export interface StageTask {
  readonly ring: InspectedRing;
  /** None if no ring could be made. */
  readonly setup?: RingSetup;
  readonly stage: StageName;
  /** The user asked for this stage by name, so it is an error if it cannot run. */
  readonly isNamed: boolean;
  readonly options: StageOptions;
}

/** A replay ends as soon as it fails. Only stress, which relies on luck, can need this long. */
const REPLAY_SECONDS = 15;

function planReplay(ring: InspectedRing, replay: ReplayToken, settings: CheckSettings): StageTask {
  const { stage, clause, seed, run, variant } = replay;
  if (replay.ring !== ring.name) {
    throw new InputError(
      `The replay token is for another ring: it was made for "${replay.ring}", and this is "${ring.name}".`,
    );
  }
  if (variant !== undefined && !ring.variants.includes(variant)) {
    throw new InputError(`The replay token is for the variant "${variant}", which "${ring.name}" does not have.`);
  }
  const { effort, shard, workers } = settings;
  const options = { effort, shard, workers, seconds: REPLAY_SECONDS, ...replay.options, seed };
  return {
    ring,
    setup: ring.setups.find((setup) => setup.variant === variant),
    stage,
    isNamed: true,
    options: {
      ...options,
      seconds: settings.seconds ?? options.seconds,
      isTimed: settings.seconds !== undefined || options.isTimed,
      replay: run === undefined ? undefined : { clause, run },
    },
  };
}

export function setupsAsked({ setups }: InspectedRing, { variants }: CheckSettings): readonly RingSetup[] {
  return variants ? setups : setups.filter(({ variant }) => variant === undefined);
}

/** Those of every set-up that is asked for, each once. A replay reports on its one failure, and so has none. */
export function uncheckedFunctionsOf(ring: InspectedRing, settings: CheckSettings): UncheckedFunction[] {
  const all = settings.replay ? [] : setupsAsked(ring, settings).flatMap((setup) => setup.uncheckedFunctions);
  return groupBy(all, ({ name, side }) => [name, side]).map(([first]) => first);
}

/** The work for one ring. Set-ups that run side by side each get the whole budget; those that take turns share it. */
export function planRing(ring: InspectedRing, settings: CheckSettings): StageTask[] {
  if (settings.replay) return [planReplay(ring, settings.replay, settings)];
  const { seed, effort, shard, workers } = settings;
  const asked = setupsAsked(ring, settings);
  return settings.stages.flatMap((stage) => {
    const setups = ring.stop ? [undefined] : asked.filter((setup) => stageApplies(stage, setup));
    const plan = STAGE_PLANS[stage];
    const usual = (stage === "stress" && settings.stressSeconds) || plan.seconds[effort];
    const seconds = (settings.seconds ?? usual) / (plan.alone ? setups.length : 1);
    const isNamed = settings.areStagesNamed || plan.onRequest === true;
    const options = { seed, effort, shard, workers, seconds, isTimed: settings.seconds !== undefined };
    return setups.map((setup) => ({ ring, setup, stage, isNamed, options }));
  });
}
