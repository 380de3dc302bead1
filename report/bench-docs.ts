import { times } from "../spec/bench-phrases.js";
import { type BenchReport, geometricMean, speedRatio, type Workload } from "../spec/bench-results.js";
import { type Entry, type FigureTable, figureTable, notesOf, ratioTable, seriesOf } from "./bench-tables.js";
import { describeRun, standingOf } from "./bench-text.js";
import { throughputChart } from "./html/charts.js";
import { markdownTable, withBlock } from "./markdown.js";
import { escapeMarkup } from "./text.js";

const CHART = { width: 700, height: 360 };
const CAPTION_HEIGHT = 50;

function markdownFigures({ title, unit, columns, rows }: FigureTable): string {
  const show = ({ text, spread, isBest }: Entry): string =>
    `${isBest ? `**${text}**` : text}${spread ? ` ${spread}` : ""}`;
  const body = rows.map(({ ring, entries }) => [ring, ...entries.map(show)]);
  return `${title}: ${unit}.\n\n${markdownTable(["", ...columns], body, "--:")}`;
}

function targetsBlock(report: BenchReport, root: string): string[] {
  const targets = (report.targets ?? []).map(({ work, goal, measured, isMet }) => [
    work,
    goal,
    measured,
    isMet ? "yes" : "**no**",
  ]);
  const references = report.rings.filter(({ origin }) => origin === "reference");
  const doubts = references.filter((ring) => standingOf(ring).status !== "pass");
  return [
    `${describeRun(report)} \`ringkit\` is \`${root}\`, and ratios of speed are to ${report.baseline}.`,
    `${references.length - doubts.length} of the ${references.length} reference rings were verified in that run.`,
    ...doubts.map((ring) => `\`${ring.name}\`: ${standingOf(ring).text}.`),
    markdownTable(["Work", "Goal", "Measured", "Met"], targets),
  ];
}

function figuresBlock(report: BenchReport): string[] {
  const series = seriesOf(report);
  const tables = series.flatMap((one, place) =>
    [figureTable(report, one), (place === 0 && ratioTable(report, one)) || []].flat(),
  );
  return [...tables.map(markdownFigures), ...notesOf(report)];
}

/** The manual's page, with the recorded targets and figures between their markers. */
export function withFigures(page: string, report: BenchReport, root: string): string {
  const withTargets = withBlock(page, "targets", targetsBlock(report, root).join("\n\n"));
  return withBlock(withTargets, "figures", figuresBlock(report).join("\n\n"));
}

/** The README, with the headline ratios between their markers. `root` and `audio` name the rings behind the two imports. */
export function withHeadline(readme: string, report: BenchReport, root: string, audio: string): string {
  const ratio = (ring: string, workload?: Workload): number =>
    (workload && speedRatio(report, ring, report.baseline ?? "", workload)) ?? Number.NaN;
  const sweep = seriesOf(report)[0].workloads.filter(({ chunk }) => chunk !== "random");
  const ratios = sweep.map((workload) => ratio(root, workload));
  const stereo = report.workloads.find(({ kind, channels }) => kind === "quantum" && channels === 2);
  const lines = [
    `Between two threads, \`ringkit\` moves float32 ${times(geometricMean(ratios))} as fast as ${report.baseline}: the geometric mean over chunks of`,
    `${sweep[0].chunk} to ${sweep[sweep.length - 1].chunk}, where the least is ${times(Math.min(...ratios))}. \`ringkit/audio\` writes and reads a stereo quantum ${times(ratio(audio, stereo))} as fast.`,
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
