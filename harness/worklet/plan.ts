import { MAX_AUDIO_CHANNELS, MAX_AUDIO_SAMPLES, type WorkletRun } from "../../core/replay/worklet.js";
import { sideCallsOf } from "../../core/side-calls.js";
import { nearestCapacity } from "../../core/sizes.js";
import { type Effort, inShard, type StageOptions } from "../../spec/stage.js";
import { hasFrames, requestFor, type Subject } from "../../spec/subject.js";
import { returnsAtOnce, roleOf, SAMPLE_RATE, type WorkletJob } from "./page/job.js";

export const DIRECTIONS = ["playback", "capture"] as const;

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

/** Why the ring's side cannot be in an AudioWorklet in this direction, if it cannot. */
export function obstacleTo(ring: Subject, direction: WorkletRun["direction"]): string | undefined {
  const role = roleOf({ direction }, "worklet");
  if (sideCallsOf(ring, role).transfers.some((call) => returnsAtOnce(ring, call))) return undefined;
  const blocks = (role === "producer" ? ring.whenFull : ring.whenShort) === "block";
  return `The ${role} ${blocks ? "blocks" : "answers with promises"}, and an AudioWorklet cannot wait.`;
}

/** What the ring allows that comes nearest to a wanted. */
function nearestAllowed(ring: Subject, wanted: RunSize): Omit<WorkletRun, "direction" | "seed"> | undefined {
  const capacity = nearestCapacity(ring, wanted.capacity);
  const allowed = (hasFrames(ring) && ring.channels) || [wanted.channels];
  const distance = (count: number): number => Math.abs(Math.log(count / wanted.channels));
  const [channels] = allowed
    .filter((count) => count <= MAX_AUDIO_CHANNELS)
    .sort((one, other) => distance(one) - distance(other));
  if (capacity === undefined || channels === undefined) return undefined;
  const lap = ring.holds(capacity) / (hasFrames(ring) ? 1 : channels);
  const frames = Math.ceil(
    Math.min(wanted.seconds * SAMPLE_RATE, wanted.mostLaps * lap, Math.floor(MAX_AUDIO_SAMPLES / channels)),
  );
  return { pace: wanted.pace, capacity, channels, frames };
}

/** The runs of one shard: each size in each direction that the ring allows, the long ones last. */
export function planRuns(
  ring: Subject,
  { effort, seed, shard }: Pick<StageOptions, "effort" | "seed" | "shard">,
): WorkletRun[] {
  return RUN_SIZES[effort].flatMap((wanted, index) => {
    const size = inShard(shard, index) ? nearestAllowed(ring, wanted) : undefined;
    const directions = DIRECTIONS.filter((direction) => !obstacleTo(ring, direction));
    return size ? directions.map((direction) => ({ direction, ...size, seed: (seed + index) >>> 0 })) : [];
  });
}

export function jobFor(ring: Subject, run: WorkletRun, variant?: string): WorkletJob {
  const request = requestFor(ring, { capacity: run.capacity, channels: hasFrames(ring) ? run.channels : 1 });
  const holds = ring.holds(run.capacity);
  const releaseEvery = ring.releaseEvery?.(holds) ?? 1;
  return { run, variant, request, ring: JSON.parse(JSON.stringify(ring)), holds, releaseEvery };
}
