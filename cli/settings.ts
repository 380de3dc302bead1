import { isWhole } from "../spec/is-whole.js";
import { randomInt } from "node:crypto";
import { didYouMean } from "../harness/suggest.js";
import { InputError } from "../spec/errors.js";
import { grouped, showValue } from "../spec/phrases.js";
import { type Effort, MAX_SHARDS, type Shard, STAGES, type StageName } from "../spec/results.js";
import { STAGE_PLANS } from "./stages.js";
import { decodeToken, type ReplayToken } from "./token.js";

/** How to check. Each option is the flag of the same name. */
export interface CheckOptions {
  /** The stages to run. By default, all but `worklet`. */
  only?: readonly StageName[];
  /** Also run the `worklet` stage. */
  browser?: boolean;
  /** Random by default; 0 with `shard`, since the shards of a campaign need the same one. */
  seed?: number;
  /** Stops each stage after this long on the wall clock. Without it, budgets are counted in work. */
  seconds?: number;
  /** How long stress runs without `seconds`, leaving out time spent waiting for a core. It has no flag. */
  stressSeconds?: number;
  /** Narrower bounds, for a first look. */
  quick?: boolean;
  /** Wider bounds, and longer budgets. */
  thorough?: boolean;
  /** False leaves the adapter's variants out. A ring that has some is then not verified. */
  variants?: boolean;
  /** How many threads stress uses, where the ring allows more than two. */
  workers?: number;
  shard?: Shard;
  /** A failure's token: run only that. */
  replay?: string;
  /** Stops the run. What was found so far is still returned. */
  signal?: AbortSignal;
}

/** `CheckOptions`, checked and with the defaults filled in. */
export interface CheckSettings {
  readonly stages: readonly StageName[];
  /** They were given by `only`. */
  readonly areStagesNamed: boolean;
  readonly seed: number;
  readonly seconds?: number;
  readonly stressSeconds?: number;
  readonly effort: Effort;
  readonly variants: boolean;
  readonly workers?: number;
  readonly shard: Shard;
  readonly replay?: ReplayToken;
}

const MAX_SECONDS = 7 * 24 * 3600;
const MAX_WORKERS = 64;

function checkWhole(name: string, value: unknown, least: number, most: number): void {
  if (value === undefined || isWhole(value, least, most)) return;
  throw new InputError(`${name} must be a whole number from ${least} to ${most}, got ${showValue(value)}.`);
}

function checkSeconds(name: string, value: unknown): void {
  if (value === undefined || (typeof value === "number" && value > 0 && value <= MAX_SECONDS)) return;
  throw new InputError(
    `${name} must be above 0 and at most ${grouped(MAX_SECONDS)} (a week), got ${showValue(value)}.`,
  );
}

function stagesOf({ only, browser }: CheckOptions): StageName[] {
  if (only !== undefined && (!Array.isArray(only) || only.length === 0)) {
    throw new InputError(`--only must list some of ${STAGES.join(", ")}, got ${showValue(only)}.`);
  }
  const unknown = only?.find((stage) => !STAGES.includes(stage));
  if (unknown !== undefined) {
    throw new InputError(
      `--only: there is no stage "${unknown}".${didYouMean(String(unknown), STAGES)} The stages are ${STAGES.join(", ")}.`,
    );
  }
  return STAGES.filter(
    (stage) => (STAGE_PLANS[stage].onRequest && browser) || (only?.includes(stage) ?? !STAGE_PLANS[stage].onRequest),
  );
}

export function settle(options: CheckOptions): CheckSettings {
  const { seed, seconds, stressSeconds, workers, shard, quick, thorough } = options;
  checkWhole("--seed", seed, 0, Number.MAX_SAFE_INTEGER);
  checkWhole("--workers", workers, 2, MAX_WORKERS);
  checkWhole("--shard I/N: N", shard?.count, 1, MAX_SHARDS);
  checkWhole("--shard I/N: I", shard?.index, 1, shard?.count ?? 1);
  checkSeconds("--seconds", seconds);
  checkSeconds("stressSeconds", stressSeconds);
  if (quick && thorough) throw new InputError("--quick and --thorough exclude each other. Give one of them.");
  const stages = stagesOf(options);
  const replay = options.replay === undefined ? undefined : decodeToken(options.replay);
  return {
    stages: replay ? [replay.stage] : stages,
    areStagesNamed: options.only !== undefined,
    seed: replay?.seed ?? seed ?? (shard ? 0 : randomInt(2 ** 31)),
    seconds,
    stressSeconds,
    effort: quick ? "quick" : thorough ? "thorough" : "default",
    variants: options.variants !== false,
    workers,
    shard: shard ?? { index: 1, count: 1 },
    replay,
  };
}
