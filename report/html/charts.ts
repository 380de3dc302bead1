import type { PlotOptions } from "@observablehq/plot";
import { type BenchReport, cellOf, isFixed, type Workload } from "../../spec/bench-results.js";
import { plainText } from "../text.js";

/** Each has a contrast of 3 or more on white and on near-black. Colour only helps: every line also has its name. */
const COLOURS = ["#2f7de1", "#d9640b", "#1a9850", "#c651b0", "#0d97a8", "#e0484d", "#8a6fe0", "#9a8410"];
const GREY = "#7d8590";
const SYMBOLS = ["circle", "square", "triangle", "diamond", "star", "wye", "cross"];
const MOST_NAME_LENGTH = 16;
const LINE_HEIGHT = 13;
const MARGIN = { top: 12, bottom: 40 };

export interface ChartSize {
  readonly width: number;
  readonly height: number;
}

const PHONE: ChartSize = { width: 400, height: 340 };

type PlotModule = typeof import("@observablehq/plot");

/** Plot and a DOM for it take half a second to load, so only a run that draws pays for them. */
async function draw(describe: (Plot: PlotModule) => PlotOptions): Promise<string> {
  const [Plot, { parseHTML }] = await Promise.all([import("@observablehq/plot"), import("linkedom")]);
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  const svg = Plot.plot({ document, style: { fontSize: "12px" }, ...describe(Plot) });
  svg.querySelector("style")?.remove();
  return svg.outerHTML;
}

function shortName(name: string): string {
  const letters = [...plainText(name)];
  return letters.length > MOST_NAME_LENGTH ? `${letters.slice(0, MOST_NAME_LENGTH - 1).join("")}…` : letters.join("");
}

/** A ring looks the same in every chart of a report. */
function lookOf({ rings }: BenchReport, name: string): { colour: string; symbol: string; dashes?: string } {
  const place = rings.findIndex((ring) => ring.name === name);
  const symbol = SYMBOLS[place % SYMBOLS.length];
  if (rings[place].origin === "ceiling") return { colour: GREY, symbol, dashes: "2 4" };
  if (rings[place].origin === "comparison") return { colour: "currentColor", symbol, dashes: "7 3" };
  return { colour: COLOURS[place % COLOURS.length], symbol };
}

function rangeAround(values: readonly number[]): [number, number] {
  return [Math.min(...values) / 1.5, Math.max(...values) * 1.5];
}

/** The powers of ten in a range; with 2 and 5 times each, where there would be too few. */
function ticksIn([low, high]: readonly number[], fewest: number): number[] {
  const powers = Array.from({ length: 20 }, (_, power) => power - 6);
  const ticksAt = (digits: number[]): number[] =>
    powers
      .flatMap((power) => digits.map((digit) => Number(`${digit}e${power}`)))
      .filter((tick) => tick >= low && tick <= high);
  return ticksAt([1]).length >= fewest ? ticksAt([1]) : ticksAt([1, 2, 5]);
}

function showTime(ns: number): string {
  return ns < 1e3 ? `${ns} ns` : ns < 1e6 ? `${ns / 1e3} µs` : `${ns / 1e6} ms`;
}

function widthOfNames(rings: readonly { name: string }[]): number {
  return 7 * Math.max(...rings.map(({ name }) => shortName(name).length));
}

/** Heights for labels, as near their lines as they can be without touching, or leaving the chart. */
function spreadOut(values: readonly number[], [low, high]: readonly number[], pixels: number): number[] {
  const gap = (high / low) ** (LINE_HEIGHT / pixels);
  const order = values.map((_, index) => index).sort((one, other) => values[other] - values[one]);
  const heights: number[] = [];
  let ceiling = high;
  for (const [rank, index] of order.entries()) {
    heights[index] = Math.max(Math.min(values[index], ceiling), low * gap ** (order.length - 1 - rank));
    ceiling = heights[index] / gap;
  }
  return heights;
}

/** A line for each ring over the chunk sizes, as SVG in the current text colour. Nothing under two points. */
export async function throughputChart(
  report: BenchReport,
  workloads: readonly Workload[],
  { width, height }: ChartSize = PHONE,
): Promise<string | undefined> {
  const sized = workloads.filter(isFixed).sort((one, other) => one.chunk - other.chunk);
  const lines = report.rings.flatMap(({ name }) => {
    const points = sized.flatMap((workload) => {
      const figure = cellOf(report, name, workload)?.figure;
      return figure
        ? [{ x: workload.chunk, y: figure.median / 1e6, low: figure.low / 1e6, high: figure.high / 1e6 }]
        : [];
    });
    return points.length > 1 ? [{ name, points, end: points[points.length - 1], ...lookOf(report, name) }] : [];
  });
  if (lines.length === 0) return undefined;
  const domain = rangeAround(lines.flatMap(({ points }) => points.flatMap(({ low, high }) => [low, high])));
  const heights = spreadOut(
    lines.map(({ end }) => end.y),
    domain,
    height - MARGIN.top - MARGIN.bottom,
  );
  const chunks = sized.map(({ chunk }) => chunk);
  return draw((Plot) => ({
    width,
    height,
    ariaLabel: "Throughput by chunk size, with a line for each ring",
    marginTop: MARGIN.top,
    marginBottom: MARGIN.bottom,
    marginLeft: 60,
    marginRight: 32 + widthOfNames(lines),
    x: { type: "point", domain: chunks, padding: 0.1, tickFormat: "d", label: "chunk", labelAnchor: "center" },
    y: { type: "log", domain, grid: true, ticks: ticksIn(domain, 3), tickFormat: ",", label: null },
    marks: lines.flatMap(({ name, points, colour, symbol, dashes }, index) => {
      const label = { y: () => heights[index], frameAnchor: "right" } as const;
      return [
        Plot.line(points, { x: "x", y: "y", stroke: colour, strokeDasharray: dashes }),
        Plot.ruleX(points, { x: "x", y1: "low", y2: "high", stroke: colour }),
        Plot.dot(points, { x: "x", y: "y", fill: colour, symbol, r: 3.5 }),
        Plot.dot([name], { ...label, dx: 14, fill: colour, symbol, r: 3.5 }),
        Plot.text([shortName(name)], { ...label, dx: 23, textAnchor: "start" }),
      ];
    }),
  }));
}

export const LATENCY_KEY = "●\u00a0median, ■\u00a099th and ▲\u00a099.9th percentile";

/** A row for each ring, with its median and its tail. Nothing if no ring has a figure. */
export async function latencyChart(report: BenchReport, workload: Workload): Promise<string | undefined> {
  const rows = report.rings
    .flatMap(({ name }) => {
      const { figure, p99, p999 } = cellOf(report, name, workload) ?? {};
      return figure && p99 && p999
        ? [{ name, times: [figure, p99, p999].map(({ median }) => Math.max(1, median)) }]
        : [];
    })
    .sort((one, other) => one.times[0] - other.times[0]);
  if (rows.length === 0) return undefined;
  const domain = rangeAround(rows.flatMap(({ times }) => times));
  return draw((Plot) => ({
    width: PHONE.width,
    height: 36 + 26 * rows.length,
    ariaLabel: "Latency, with a row for each ring",
    marginTop: 4,
    marginBottom: 28,
    marginLeft: 16 + widthOfNames(rows),
    marginRight: 32,
    x: { type: "log", domain, grid: true, ticks: ticksIn(domain, 2), tickFormat: showTime, label: null },
    y: { type: "point", domain: rows.map(({ name }) => name), tickFormat: shortName, tickSize: 0, label: null },
    marks: rows.flatMap(({ name, times }) => {
      const { colour } = lookOf(report, name);
      return [
        Plot.ruleY([name], { y: () => name, x1: () => times[0], x2: () => times[2], stroke: colour }),
        ...times.map((time, place) =>
          Plot.dot([time], { x: () => time, y: () => name, fill: colour, symbol: SYMBOLS[place], r: 4 }),
        ),
      ];
    }),
  }));
}
