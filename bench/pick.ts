import {
  type BenchedRing,
  type BenchReport,
  cellOf,
  type Estimate,
  geometricMean,
  isFixed,
  isRate,
  type Needs,
  overlap,
  type Recommendation,
  type Standing,
  type Workload,
} from "../spec/bench-results.js";
import { ARRAY_TYPES, NUMERIC_ELEMENTS, type NumericElement } from "../spec/elements.js";
import { whyRuledOut } from "./needs.js";
import { meanChunk, USUAL_CAPACITY } from "./workloads.js";

function keepNearest(workloads: readonly Workload[], distance: (workload: Workload) => number): Workload[] {
  const least = Math.min(...workloads.map(distance));
  return workloads.filter((workload) => distance(workload) === least);
}

const bytesOf = (element: NumericElement): number => ARRAY_TYPES[element].BYTES_PER_ELEMENT;
const apart = (one: number, other: number): number => Math.abs(Math.log(one / other));

/** Of the workloads that were measured, those most like the user's work. */
function nearestWorkloads(measured: readonly Workload[], needs: Needs): Workload[] {
  const kinds = needs.threads === "none" ? ["calls", "quantum", "throughput"] : ["throughput"];
  const distances: ((workload: Workload) => number)[] = [
    ({ layout }) => Number(layout !== needs.layout),
    ({ kind }) => kinds.indexOf(kind),
    ({ element }) => (element === needs.element ? -1 : apart(bytesOf(element), bytesOf(needs.element))),
    ({ element }) => NUMERIC_ELEMENTS.indexOf(element),
    ({ channels }) => apart(channels, needs.channels),
    ({ capacity }) => apart(capacity, USUAL_CAPACITY),
    (work) => (isFixed(work) ? apart(work.chunk, needs.chunk ?? work.chunk) : Number.MAX_VALUE),
  ];
  return distances.reduce(
    keepNearest,
    measured.filter(({ kind }) => kinds.includes(kind)),
  );
}

function speedAt(report: BenchReport, ring: string, workload: Workload): Estimate | undefined {
  const figure = cellOf(report, ring, workload)?.figure;
  if (!figure || isRate(workload.kind)) return figure;
  const rate = (nanoseconds: number): number => (1e9 * meanChunk(workload)) / nanoseconds;
  return { median: rate(figure.median), low: rate(figure.high), high: rate(figure.low) };
}

function standingOf(report: BenchReport, ring: string, workloads: readonly Workload[]): Standing[] {
  const speeds = workloads.flatMap((workload) => speedAt(report, ring, workload) ?? []);
  if (speeds.length === 0 || speeds.length < workloads.length) return [];
  const mean = (field: keyof Estimate): number => Math.round(geometricMean(speeds.map((speed) => speed[field])));
  return [{ ring, speed: { median: mean("median"), low: mean("low"), high: mean("high") } }];
}

/** The nearest workloads, less those that some ring could not do, as long as any are left. */
function fairWorkloads(report: BenchReport, rings: readonly BenchedRing[], needs: Needs): Workload[] {
  const hasFigure = (workload: Workload) => (ring: BenchedRing) => cellOf(report, ring.name, workload)?.figure;
  const nearest = nearestWorkloads(
    report.workloads.filter((workload) => rings.some(hasFigure(workload))),
    needs,
  );
  const common = nearest.filter((workload) => rings.every(hasFigure(workload)));
  return common.length > 0 ? common : nearest;
}

/** A tie must not be settled by noise: a ring that holds exactly what is asked goes first, and then the alphabet. */
function byPreference(one: BenchedRing, other: BenchedRing): number {
  const exactness = Number(other.profile?.exactCapacity) - Number(one.profile?.exactCapacity);
  return exactness || (one.name < other.name ? -1 : 1);
}

function importLine({ origin, source }: BenchedRing, needs: Needs): string {
  if (origin === "reference") {
    return `import { createRing, attachProducer, attachConsumer } from "${needs.wholeInterface ? "ringkit" : source}";`;
  }
  const path = source.replaceAll("\\", "/");
  return `import ring from ${JSON.stringify(/^(\.{0,2}\/|\w:)/.test(path) ? path : `./${path}`)};`;
}

/** Names the fastest verified ring for some work. */
export function pickRing(report: BenchReport, needs: Needs): Recommendation {
  const rings = report.rings.filter(({ origin }) => origin !== "ceiling");
  const fit = rings.filter((ring) => whyRuledOut(ring, needs) === undefined);
  const workloads = fairWorkloads(report, fit, needs);
  const ranking = fit
    .flatMap(({ name }) => standingOf(report, name, workloads))
    .sort((one, other) => other.speed.median - one.speed.median);
  const standing = (ring: BenchedRing): Standing | undefined => ranking.find((one) => one.ring === ring.name);
  const tied = ranking.filter(({ speed }) => overlap(speed, ranking[0].speed)).map(({ ring }) => ring);
  const winner = fit.filter(({ name }) => tied.includes(name)).sort(byPreference)[0] as BenchedRing | undefined;
  const first = winner && standing(winner);
  const second = ranking.find((one) => one !== first);
  return {
    pick: winner?.name ?? null,
    ...(winner && { import: importLine(winner, needs) }),
    ...(needs.realtime && winner?.profile?.realtimeWithout && { avoid: winner.profile.realtimeWithout }),
    ...(first && second && { runnerUp: second.ring, margin: first.speed.median / second.speed.median }),
    tiedWith: tied.filter((name) => name !== winner?.name),
    ranking,
    ruledOut: rings
      .filter((ring) => !standing(ring))
      .map((ring) => ({ ring: ring.name, reason: whyRuledOut(ring, needs) ?? "has no figure for this work" })),
    needs,
    workloads,
    machine: report.machine,
    ringkit: report.ringkit,
  };
}
