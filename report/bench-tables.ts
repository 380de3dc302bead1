import { type Axis, describeAxis, describeWorkload, figure, rateUnit, times } from "../spec/bench-phrases.js";
import {
  type BenchReport,
  type BenchCell,
  cellOf,
  type Estimate,
  geometricMean,
  hasPercentiles,
  isFixed,
  isRate,
  overlap,
  speedRatio,
  type Workload,
} from "../spec/bench-results.js";
import { groupBy } from "../spec/group-by.js";
import { layoutOf } from "../spec/layouts.js";
import { grouped } from "../spec/phrases.js";

/** Workloads that differ in one field only. */
export interface Series {
  readonly axis: Axis;
  readonly workloads: readonly Workload[];
}

export interface FigureEntry {
  /** `–` where there is no figure. */
  readonly text: string;
  /** The wider half of the interval, such as `±3%`. */
  readonly spread?: string;
  /** The best ring of its column, or tied with it. */
  readonly isBest?: boolean;
}

/** Figures by ring, ready to be drawn as text, HTML or Markdown. */
export interface FigureTable {
  readonly title: string;
  readonly unit: string;
  readonly columns: readonly string[];
  readonly rows: readonly { readonly ring: string; readonly entries: readonly FigureEntry[] }[];
}

export const TABLE_KEY = "± is the 95% interval of the median. * marks the fastest ring, and those that tie with it.";

function groupedBy(workloads: readonly Workload[], axis: Axis): Series[] {
  const groups = groupBy(workloads, (workload) => ({ ...workload, id: "", [axis]: "" }));
  return groups.map((group) => ({ axis, workloads: group }));
}

/** Each workload goes into one series: by chunk if it has neighbours there, else by capacity, else by channels. */
export function seriesOf({ workloads }: BenchReport): Series[] {
  const series: Series[] = [];
  let left = workloads;
  for (const axis of ["chunk", "capacity", "channels"] as const) {
    const groups = groupedBy(left, axis);
    series.push(...groups.filter((group) => group.workloads.length > 1));
    left = groups.filter((group) => group.workloads.length === 1).map((group) => group.workloads[0]);
  }
  const place = (one: Series): number => workloads.indexOf(one.workloads[0]);
  return [...series, ...groupedBy(left, "chunk")].sort((one, other) => place(one) - place(other));
}

export function unitOf({ kind, layout, channels }: Workload): string {
  if (isRate(kind)) return rateUnit({ layout, channels });
  if (kind === "allocation") return "bytes a call";
  if (kind === "memory") return "bytes";
  return hasPercentiles(kind) ? "ns" : "ns to write and read";
}

interface Column {
  readonly label: string;
  readonly workload: Workload;
  readonly field: keyof Pick<BenchCell, "figure" | "p99" | "p999">;
}

function columnsOf({ axis, workloads }: Series): Column[] {
  return workloads.flatMap((workload): Column[] => {
    const isBare = axis === "chunk" && workloads.length > 1;
    const label = isBare ? String(workload.chunk) : describeAxis(workload, axis);
    if (!hasPercentiles(workload.kind)) return [{ label, workload, field: "figure" }];
    const suffix = workloads.length > 1 ? `, ${label}` : "";
    const names = { figure: "median", p99: "99th", p999: "99.9th" };
    return (["figure", "p99", "p999"] as const).map((field) => ({ label: names[field] + suffix, workload, field }));
  });
}

function entryOf(report: BenchReport, ring: string, { workload, field }: Column): FigureEntry {
  const estimateOf = (name: string): Estimate | undefined => cellOf(report, name, workload)?.[field];
  const own = estimateOf(ring);
  if (!own) return { text: "–" };
  if (workload.kind === "allocation") return { text: String(own.median) };
  if (workload.kind === "memory") return { text: grouped(Number(own.median.toPrecision(2))) };
  const direction = isRate(workload.kind) ? -1 : 1;
  const rivals = report.rings.flatMap(({ name, origin }) => (origin !== "ceiling" && estimateOf(name)) || []);
  const [best] = rivals.toSorted((one, other) => direction * (one.median - other.median));
  return {
    text: figure(isRate(workload.kind) ? own.median / 1e6 : own.median),
    spread: `±${Math.round((100 * Math.max(own.high - own.median, own.median - own.low)) / (own.median || 1))}%`,
    isBest: rivals.length > 1 && rivals.includes(own) && overlap(own, best),
  };
}

function titleOf({ axis, workloads }: Series): string {
  const isByChunk = axis === "chunk" && workloads.length > 1;
  const title = describeWorkload(
    workloads[0],
    hasPercentiles(workloads[0].kind) && workloads.length === 1 ? undefined : axis,
  );
  const suffix = layoutOf(workloads[0]).hasLengths ? ", by length" : ", by chunk";
  return title[0].toUpperCase() + title.slice(1) + (isByChunk ? suffix : "");
}

export function figureTable(report: BenchReport, series: Series): FigureTable {
  const columns = columnsOf(series);
  return {
    title: titleOf(series),
    unit: unitOf(series.workloads[0]),
    columns: columns.map(({ label }) => label),
    rows: report.rings
      .filter(({ name }) => series.workloads.some((workload) => cellOf(report, name, workload)))
      .map(({ name }) => ({ ring: name, entries: columns.map((column) => entryOf(report, name, column)) })),
  };
}

/** The same series as ratios to the report's baseline. Nothing where they would not be ratios of speed. */
export function ratioTable(report: BenchReport, series: Series): FigureTable | undefined {
  const { baseline } = report;
  const { workloads } = series;
  if (baseline === undefined || ["latency", "wakeup", "allocation", "memory"].includes(workloads[0].kind))
    return undefined;
  const fixed = workloads.filter(isFixed);
  const hasMean = series.axis === "chunk" && fixed.length > 2;
  const rows = report.rings.flatMap(({ name }) => {
    const ratiosAt = (some: readonly Workload[]): number[] =>
      some.map((workload) => speedRatio(report, name, baseline, workload) ?? Number.NaN);
    const ratios = [...ratiosAt(workloads), ...(hasMean ? [geometricMean(ratiosAt(fixed))] : [])];
    if (name === baseline || ratios.every(Number.isNaN)) return [];
    return [{ ring: name, entries: ratios.map((ratio) => ({ text: Number.isNaN(ratio) ? "–" : times(ratio) })) }];
  });
  const columns = [...columnsOf(series).map(({ label }) => label), ...(hasMean ? ["mean"] : [])];
  return rows.length === 0
    ? undefined
    : { title: titleOf(series), unit: `times as fast as ${baseline}`, columns, rows };
}

/** What the tables cannot show: why a figure is missing, or was taken at another capacity. */
export function notesOf(report: BenchReport): string[] {
  const notes = report.cells.flatMap(({ ring, reason, capacity }) => {
    if (reason !== undefined) return [`${ring}: no figure where ${reason}.`];
    return capacity === undefined ? [] : [`${ring}: measured at capacity ${grouped(capacity)}, the nearest it allows.`];
  });
  return [...new Set(notes)];
}
