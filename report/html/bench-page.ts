import { describeWorkload } from "../../spec/bench-phrases.js";
import { type BenchReport, hasPercentiles, isRate, type Recommendation } from "../../spec/bench-results.js";
import {
  type FigureEntry,
  type FigureTable,
  figureTable,
  notesOf,
  ratioTable,
  seriesOf,
  TABLE_KEY,
} from "../bench-tables.js";
import { describeRun, standingOf } from "../bench-text.js";
import { describeSpeed, pickAdvice, pickBasis, pickMargin, pickPurpose, speedUnit } from "../pick-text.js";
import { LATENCY_KEY, latencyChart, throughputChart } from "./charts.js";
import { clausesSection, failuresSection } from "./clauses.js";
import { type Content, Markup, markup, page, statusMarkup, table } from "./page.js";

function recommendationSection(recommendation: Recommendation): Markup {
  const { pick, ranking, ruledOut } = recommendation;
  const answer = pick !== null && [
    markup`<pre class="wrap">${recommendation.import}</pre><p>${pickAdvice(recommendation)} ${pickMargin(recommendation)}</p>`,
    table(
      ["ring", speedUnit(recommendation)],
      ranking.map((standing) => [standing.ring, describeSpeed(standing)]),
      "figures",
    ),
  ];
  const reasons = table(
    ["ring", "why"],
    ruledOut.map(({ ring, reason }) => [ring, reason]),
  );
  return markup`<section class="lead">
<h2>${pick === null ? statusMarkup("fail", "No ring to recommend") : statusMarkup("pass", `Use ${pick}`)}</h2>
<p>${pickPurpose(recommendation)}</p>${answer}
${ruledOut.length > 0 && markup`<details${pick === null && " open"}><summary>Ruled out: ${ruledOut.length}</summary>${reasons}</details>`}
<p class="dim">${pickBasis(recommendation)}</p></section>\n`;
}

function chartsSection(heading: string, charts: readonly { caption: string; svg?: string }[]): Content {
  const figures = charts.flatMap(({ caption, svg }) =>
    svg === undefined ? [] : [markup`<figure><figcaption>${caption}</figcaption>${new Markup(svg)}</figure>\n`],
  );
  return figures.length > 0 && markup`<h2>${heading}</h2><div class="charts">${figures}</div>\n`;
}

async function throughputSection(report: BenchReport): Promise<Content> {
  const charts = seriesOf(report)
    .filter(({ axis, workloads }) => axis === "chunk" && isRate(workloads[0].kind))
    .map(async (series) => {
      const { title, unit } = figureTable(report, series);
      return { caption: `${title}: ${unit}. Higher is better.`, svg: await throughputChart(report, series.workloads) };
    });
  return chartsSection("Throughput by chunk", await Promise.all(charts));
}

async function latencySection(report: BenchReport): Promise<Content> {
  const charts = report.workloads
    .filter(({ kind }) => hasPercentiles(kind))
    .map(async (workload) => ({
      caption: `A ${describeWorkload(workload)}: ${LATENCY_KEY}. Left is better.`,
      svg: await latencyChart(report, workload),
    }));
  return chartsSection("Latency", await Promise.all(charts));
}

function figures({ title, unit, columns, rows }: FigureTable): Content {
  const show = ({ text, spread, isBest }: FigureEntry): Content => [
    isBest ? markup`<b>*${text}</b>` : text,
    spread && markup` <small>${spread}</small>`,
  ];
  const body = rows.map(({ ring, entries }) => [ring, ...entries.map(show)]);
  return (
    rows.length > 0 && markup`<h3>${title} <small>${unit}</small></h3>${table(["ring", ...columns], body, "figures")}`
  );
}

function figuresSection(report: BenchReport): Markup {
  const tables = seriesOf(report).flatMap((series) =>
    [figureTable(report, series), ratioTable(report, series) ?? []].flat(),
  );
  const notes = notesOf(report).map((note) => markup`<p>${note}</p>`);
  return markup`<h2>All figures</h2><p class="dim">${TABLE_KEY} ${describeRun(report)}</p>${notes}${tables.map(figures)}`;
}

/** A benchmark as one self-contained page: the recommendation, the charts, the verification, and every figure. */
export async function renderBenchHtml(report: BenchReport, recommendation: Recommendation): Promise<string> {
  const checks = report.rings.flatMap(({ check }) => check ?? []);
  const verdicts = report.rings.map((ring) => {
    const { status, text } = standingOf(ring);
    return [ring.name, statusMarkup(status, text)];
  });
  return page("ringkit bench", [
    recommendationSection(recommendation),
    await throughputSection(report),
    await latencySection(report),
    markup`<h2>Verification</h2>${table(["ring", "verdict"], verdicts)}`,
    clausesSection(checks),
    failuresSection(checks),
    figuresSection(report),
  ]);
}
