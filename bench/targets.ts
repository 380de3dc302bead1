import { times } from "../spec/bench-phrases.js";
import {
  type BenchReport,
  cellOf,
  geometricMean,
  speedRatio,
  type Target,
  type Workload,
} from "../spec/bench-results.js";
import { grouped } from "../spec/phrases.js";
import { CHUNKS, MEMORY_CAPACITIES, USUAL_CAPACITY, USUAL_CHUNK } from "./workloads.js";

/** What the targets are about. */
export interface Shipped {
  /** The rings behind `ringkit` and `ringkit/audio`. */
  readonly root: string;
  readonly audio: string;
  /** `import "ringkit"`, minified and gzipped. */
  readonly bytes: number;
  /** How many packages that import pulls in. */
  readonly dependencies: number;
}

/** The bound that the manual states for what a ring keeps beyond its elements, at any capacity. */
const MOST_SPARE_BYTES = 160_000;

/** The work that speed targets are judged on. It gets more rounds than the rest. */
export function isHeadline({ kind, element, layout, channels, capacity, chunk }: Workload): boolean {
  if (element !== "float32" || chunk === "random") return false;
  if (kind === "quantum") return channels === 2;
  return kind === "throughput" && layout === "stream" && [USUAL_CAPACITY, 10 * USUAL_CAPACITY].includes(capacity);
}

function find(report: BenchReport, like: Partial<Workload>): Workload[] {
  const wanted = Object.entries({ element: "float32", layout: "stream", ...like });
  return report.workloads.filter((workload) =>
    wanted.every(([field, value]) => workload[field as keyof Workload] === value),
  );
}

/** A target whose figures are not all there is not met. */
function judged(
  work: string,
  goal: string,
  values: readonly (number | undefined)[],
  judge: (values: number[]) => [string, boolean],
): Target {
  const isWhole = values.length > 0 && !values.includes(undefined);
  const [measured, isMet] = isWhole ? judge(values as number[]) : ["not measured", false];
  return { work, goal, measured, isMet };
}

/** Each of the project's performance goals, against a run that has ringbuf.js as its baseline. */
export function targetsOf(report: BenchReport, { root, audio, bytes, dependencies }: Shipped): Target[] {
  const ratios = (ring: string, workloads: Workload[]): (number | undefined)[] =>
    workloads.map((workload) => speedRatio(report, ring, report.baseline ?? "", workload));
  const medians = (ring: string, workloads: Workload[]): (number | undefined)[] =>
    workloads.map((workload) => cellOf(report, ring, workload)?.figure?.median);
  const atCapacities = (capacities: number[], like: Partial<Workload>): (number | undefined)[] =>
    capacities.map((capacity) => medians(root, find(report, { ...like, capacity }))[0]);
  const sweep = (work: string, kind: Workload["kind"]): Target => {
    const atChunks = CHUNKS.map((chunk) => ratios(root, find(report, { kind, capacity: USUAL_CAPACITY, chunk }))[0]);
    return judged(work, "mean 2.5×, none under 1.2×", atChunks, (all) => {
      const [mean, least] = [geometricMean(all), Math.min(...all)];
      return [`mean ${times(mean)}, least ${times(least)}`, mean >= 2.5 && least >= 1.2];
    });
  };
  const allocation = find(report, { kind: "allocation" });
  return [
    sweep("Two threads, float32, six chunk sizes", "throughput"),
    sweep("The same, with five element types alive", "mixed"),
    judged(
      "A stereo quantum through ringkit/audio",
      "5×",
      ratios(audio, find(report, { kind: "quantum", layout: "planar", channels: 2 })),
      ([ratio]) => [`${ratio < 5 && times(ratio) === times(5) ? "just under " : ""}${times(ratio)}`, ratio >= 5],
    ),
    judged(
      "Allocation in push, pop, write and read",
      "none",
      [root, audio].flatMap((ring) => medians(ring, allocation)),
      (all) => [`${Math.max(...all)} bytes a call`, Math.max(...all) === 0],
    ),
    judged(
      "Memory beyond the elements",
      `bounded, at ${MOST_SPARE_BYTES / 1000} kB`,
      atCapacities(MEMORY_CAPACITIES, { kind: "memory" }),
      (all) => [
        `${grouped(all[0] / 1000)} kB at capacity ${grouped(USUAL_CAPACITY)}, at most ${grouped(Math.max(...all) / 1000)} kB`,
        Math.max(...all) <= MOST_SPARE_BYTES,
      ],
    ),
    judged(
      "Time an element at ten times the capacity",
      "within 1.5×",
      atCapacities([USUAL_CAPACITY, 10 * USUAL_CAPACITY], { kind: "throughput", chunk: USUAL_CHUNK }),
      ([usual, tenfold]) => [times(usual / tenfold), usual / tenfold <= 1.5],
    ),
    {
      work: 'import "ringkit", minified and gzipped',
      goal: "5 kB, no dependency",
      measured: `${grouped(bytes)} bytes, ${dependencies || "no"} ${dependencies > 1 ? "dependencies" : "dependency"}`,
      isMet: bytes <= 5000 && dependencies === 0,
    },
  ];
}
