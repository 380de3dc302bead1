import { figure, times } from "../spec/bench-phrases.js";
import { type BenchReport, cellOf, geometricMean, isFixed, speedRatio, type Workload } from "../spec/bench-results.js";
import { layoutOf } from "../spec/layouts.js";
import { figureTable, seriesOf } from "./bench-tables.js";
import { describeRun, standingOf } from "./bench-text.js";
import { throughputChart } from "./html/charts.js";
import { markdownTable, withBlock } from "./markdown.js";
import { escapeMarkup } from "./text.js";

const CHART = { width: 700, height: 360 };
const CAPTION_HEIGHT = 50;

/** The rings behind `ringkit` and `ringkit/audio`. */
export interface ExportedRings {
  readonly root: string;
  readonly audio: string;
}

const orDash = (value: number | undefined, show: (value: number) => string): string =>
  value === undefined || Number.isNaN(value) ? "–" : show(value);

function ratioAt(report: BenchReport, ring: string, workload: Workload | undefined): number {
  return (workload && speedRatio(report, ring, report.baseline ?? "", workload)) ?? Number.NaN;
}

/** The root, the rings for other kinds of sharing, and all that is measured for comparison. */
function throughputTable(report: BenchReport, root: string): string {
  const { workloads } = seriesOf(report)[0];
  const rates = (ring: string): string[] =>
    workloads.map((work) => orDash(cellOf(report, ring, work)?.figure?.median, (rate) => figure(rate / 1e6)));
  const others = report.rings.filter(
    ({ name, origin, profile }) =>
      (origin !== "reference" || profile?.threads === "mpmc") && cellOf(report, name, workloads[0]),
  );
  const rows = [
    ["`ringkit`", ...rates(root)],
    [`× ${report.baseline}`, ...workloads.map((work) => orDash(ratioAt(report, root, work), times))],
    ...others.map(({ name, origin }) => [origin === "reference" ? `\`${name}\`` : name, ...rates(name)]),
  ];
  return markdownTable(["Chunk", ...workloads.map(({ chunk }) => String(chunk))], rows, "--:");
}

/** Such as `2.10× at 441, 2.31× at 960`. */
function byChunk(report: BenchReport, test: (work: Workload) => boolean, show: (work: Workload) => string): string {
  return report.workloads
    .filter((work) => test(work) && isFixed(work))
    .map((work) => `${show(work)} at ${work.chunk}`)
    .join(", ");
}

function otherFigures(report: BenchReport, { root, audio }: ExportedRings): string[] {
  const stereo = byChunk(
    report,
    ({ kind }) => kind === "audio",
    (work) => orDash(ratioAt(report, audio, work), times),
  );
  const messages = byChunk(
    report,
    (work) => work.kind === "throughput" && layoutOf(work).hasLengths,
    (work) => {
      const rate = report.cells.find(({ workload }) => workload === work.id)?.figure?.median;
      return orDash(rate, (bytes) => figure(bytes / 1e6 / Number(work.chunk)));
    },
  );
  const quantum = report.workloads.find(({ kind, channels }) => kind === "quantum" && channels === 2);
  const waking = report.workloads.find(({ kind }) => kind === "wakeup");
  const woken = waking && cellOf(report, root, waking);
  const [p50, p99, p999] = [woken?.figure, woken?.p99, woken?.p999].map((time) =>
    orDash(time?.median, (ns) => figure(ns / 1000)),
  );
  return [
    `- Planar stereo across threads, by the producer's frames: ${stereo}. A quantum in one thread: ${orDash(ratioAt(report, audio, quantum), times)}.`,
    `- Million messages a second, by bytes: ${messages}.`,
    `- Waking a consumer: ${p50} µs (p50), ${p99} µs (p99), ${p999} µs (p99.9).`,
  ];
}

/** The manual's page, with the recorded figures between their markers. */
export function withFigures(page: string, report: BenchReport, exported: ExportedRings): string {
  const references = report.rings.filter(({ origin }) => origin === "reference");
  const doubts = references.filter((ring) => standingOf(ring).status !== "pass");
  const parts = [
    `${describeRun(report)} Million float32 a second between two threads; ratios are to ${report.baseline}.`,
    throughputTable(report, exported.root),
    otherFigures(report, exported).join("\n"),
    `${references.length - doubts.length} of the ${references.length} reference rings were verified in that run.`,
    ...doubts.map((ring) => `\`${ring.name}\`: ${standingOf(ring).text}.`),
  ];
  return withBlock(page, "figures", parts.join("\n\n"));
}

/** The README, with the headline ratios between their markers. */
export function withHeadline(readme: string, report: BenchReport, { root, audio }: ExportedRings): string {
  const { workloads } = seriesOf(report)[0];
  const mean = (ring: string, some: Workload[]): string =>
    orDash(geometricMean(some.map((work) => ratioAt(report, ring, work))), times);
  const at = (chunk: Workload["chunk"]): Workload[] => workloads.filter((work) => work.chunk === chunk);
  const stereo = report.workloads.filter(({ kind }) => kind === "audio");
  const lines = [
    `Between two threads, \`ringkit\` is ${mean(root, workloads.filter(isFixed))} as fast as ${report.baseline} on fixed chunks (geometric mean), ${mean(root, at("random"))} at random sizes`,
    `and ${mean(root, at("pool"))} with 1,000 different arrays. \`ringkit/audio\` is ${mean(audio, stereo)} as fast on planar stereo.`,
    `Measured on ${describeRun(report)}`,
  ];
  return withBlock(readme, "headline", lines.join("\n"));
}

/** The root's ring beside the comparisons and ceilings. It brings its own background, light or dark. */
export async function readmeChart(report: BenchReport, root: string): Promise<string> {
  const [series] = seriesOf(report);
  const rename = (name: string): string => (name === root ? "ringkit" : name);
  const shown: BenchReport = {
    ...report,
    rings: report.rings
      .filter(({ name, origin }) => name === root || origin !== "reference")
      .map((ring) => ({ ...ring, name: rename(ring.name) })),
    cells: report.cells.map((cell) => ({ ...cell, ring: rename(cell.ring) })),
  };
  const { title, unit } = figureTable(report, series);
  const [width, height] = [CHART.width + 20, CHART.height + CAPTION_HEIGHT + 6];
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="system-ui, sans-serif" fill="currentColor">
<style>
:root { color: #1c2128; } .paper { fill: #fff; }
@media (prefers-color-scheme: dark) { :root { color: #e6ebf0; } .paper { fill: #0d1117; } }
</style>
<rect class="paper" width="100%" height="100%" rx="8"/>
<text x="16" y="24" font-size="14" font-weight="600">${escapeMarkup(`${title}: ${unit}`)}</text>
<text x="16" y="42" font-size="12">${escapeMarkup(`${describeRun(report)} Dotted lines are ceilings.`)}</text>
<g transform="translate(10 ${CAPTION_HEIGHT})">${await throughputChart(shown, series.workloads, CHART)}</g>
</svg>
`;
}
