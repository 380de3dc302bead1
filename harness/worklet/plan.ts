import { InputError } from "../../spec/errors.js";
import { showValue } from "../../spec/phrases.js";
import type { Json } from "../../spec/results.js";
import { type Effort, inShard, type StageOptions } from "../../spec/stage.js";
import { capacitiesFor, hasFrames, requestFor, type Subject } from "../../spec/subject.js";
import { MAX_CAPACITY } from "../load/fields.js";
import { type WorkletJob, type WorkletRun, SAMPLE_RATE } from "./page/job.js";

/** The most that every browser's audio graph carries. */
export const MAX_AUDIO_CHANNELS = 32;
const MAX_SAMPLES = 2 ** 28;

interface RunSize extends Pick<WorkletRun, "pace" | "capacity" | "channels"> {
  readonly seconds: number;
  /** Each lap costs a thread switch, so a ring that is much smaller than wanted carries less. */
  readonly mostLaps: number;
}

const brief = (capacity: number, channels: number): RunSize => ({
  pace: "offline",
  capacity,
  channels,
  seconds: 2,
  mostLaps: 60,
});

const paced = (capacity: number, seconds: number): RunSize => ({
  pace: "real time",
  capacity,
  channels: 2,
  seconds,
  mostLaps: 40 * seconds,
});

const long = (seconds: number, mostLaps: number): RunSize => ({
  pace: "offline",
  capacity: 48_000,
  channels: 2,
  seconds,
  mostLaps,
});

/** Less than a quantum, exactly one, and sizes at which a quantum straddles the end of storage. */
const SIZES = [brief(441, 2), brief(128, 1), brief(50, 3), brief(2048, 8)];

const RUN_SIZES: Readonly<Record<Effort, readonly RunSize[]>> = {
  quick: [brief(441, 3), paced(4096, 0.2), long(5, 100)],
  default: [...SIZES, paced(8192, 2), long(600, 4000)],
  thorough: [...SIZES, brief(1000, 6), brief(256, 32), paced(1024, 2), paced(8192, 10), long(600, 120_000)],
};

function nearest(wanted: number, choices: readonly number[]): number | undefined {
  const distance = (choice: number): number => Math.abs(Math.log(choice / wanted));
  return [...choices].sort((one, other) => distance(one) - distance(other))[0];
}

/** What the ring allows that comes nearest to a wanted. */
function nearestAllowed(ring: Subject, wanted: RunSize): Omit<WorkletRun, "direction" | "seed"> | undefined {
  const capacity = nearest(wanted.capacity, capacitiesFor(ring, [wanted.capacity]));
  const allowed = (hasFrames(ring) && ring.channels) || [wanted.channels];
  const channels = nearest(
    wanted.channels,
    allowed.filter((count) => count <= MAX_AUDIO_CHANNELS),
  );
  if (capacity === undefined || channels === undefined) return undefined;
  const lap = ring.holds(capacity) / (hasFrames(ring) ? 1 : channels);
  const frames = Math.ceil(Math.min(wanted.seconds * SAMPLE_RATE, wanted.mostLaps * lap, MAX_SAMPLES / channels));
  return { pace: wanted.pace, capacity, channels, frames };
}

/** The runs of one shard: each size in both directions, the long ones last. */
export function planRuns(
  ring: Subject,
  { effort, seed, shard }: Pick<StageOptions, "effort" | "seed" | "shard">,
): WorkletRun[] {
  return RUN_SIZES[effort].flatMap((wanted, index) => {
    const size = inShard(shard, index) ? nearestAllowed(ring, wanted) : undefined;
    const directions = ["playback", "capture"] as const;
    return size ? directions.map((direction) => ({ direction, ...size, seed: (seed + index) >>> 0 })) : [];
  });
}

/** The run in a replay token. */
export function parseRun(payload: Json): WorkletRun {
  const { direction, pace, capacity, channels, frames, seed } = Object(payload) as WorkletRun;
  const isWhole = (value: number, least: number, most: number): boolean =>
    Number.isInteger(value) && value >= least && value <= most;
  const run = { direction, pace, capacity, channels, frames, seed };
  const isRight: Record<keyof WorkletRun, boolean> = {
    direction: direction === "playback" || direction === "capture",
    pace: pace === "offline" || pace === "real time",
    capacity: isWhole(capacity, 1, MAX_CAPACITY),
    channels: isWhole(channels, 1, MAX_AUDIO_CHANNELS),
    frames: isWhole(frames, 1, MAX_SAMPLES / channels),
    seed: isWhole(seed, 0, 2 ** 32 - 1),
  };
  const wrong = (Object.keys(isRight) as (keyof WorkletRun)[]).find((field) => !isRight[field]);
  if (wrong === undefined) return run;
  throw new InputError(
    `The replay token is damaged: its "${wrong}" is ${showValue(run[wrong])}. Copy it again, whole, from the report.`,
  );
}

export function jobFor(ring: Subject, run: WorkletRun, variant?: string): WorkletJob {
  const { layout, whenFull, whenShort, ranges, offers } = ring;
  const request = requestFor(ring, { capacity: run.capacity, channels: hasFrames(ring) ? run.channels : 1 });
  const holds = ring.holds(run.capacity);
  const releaseEvery = ring.releaseEvery?.(holds) ?? 1;
  return { run, variant, request, layout, whenFull, whenShort, ranges, offers, holds, releaseEvery };
}
