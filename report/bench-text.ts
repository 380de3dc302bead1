import { describeMachine } from "../spec/bench-phrases.js";
import { type BenchedRing, type BenchReport, whyUnverified } from "../spec/bench-results.js";
import { counted } from "../spec/phrases.js";
import type { Status } from "../spec/results.js";
import {
  type FigureEntry,
  type FigureTable,
  figureTable,
  notesOf,
  ratioTable,
  seriesOf,
  TABLE_KEY,
} from "./bench-tables.js";
import { isBroken, renderCheck } from "./check.js";
import { PLAIN, type Style, statusLabel } from "./style.js";
import { renderTable } from "./table.js";
import { plainText } from "./text.js";

/** Whether a ring's figures are those of a ring that can be trusted. */
export function standingOf(ring: BenchedRing): { status: Status; text: string } {
  const { origin, failure, check, checkIsRecorded } = ring;
  const doubt = whyUnverified(ring);
  if (doubt === undefined) return { status: "pass", text: `verified${checkIsRecorded ? " in the recorded run" : ""}` };
  if (failure !== undefined || check?.verdict === "fail") return { status: "fail", text: doubt };
  if (origin === "ceiling") return { status: "skipped", text: "a ceiling, not a JavaScript ring" };
  return {
    status: check ? "incomplete" : "skipped",
    text: origin === "comparison" ? "for comparison; not checked" : doubt,
  };
}

export function describeRun({ machine, rounds, interrupted }: BenchReport): string {
  return `${interrupted ? "Interrupted. " : ""}${describeMachine(machine)}; ${counted(rounds, "round")}.`;
}

function renderFigures({ title, unit, columns, rows }: FigureTable, style: Style): string {
  const show = ({ text, spread, isBest }: FigureEntry): string =>
    `${isBest ? style("bold", `${text}*`) : text}${spread ? ` ${style("dim", spread)}` : ""}`;
  const head = ["", ...columns].map((column) => style("dim", column));
  const lines = renderTable([head, ...rows.map(({ ring, entries }) => [plainText(ring), ...entries.map(show)])]);
  return [`${style("bold", title)}: ${plainText(unit)}`, ...lines.map((line) => `  ${line}`)].join("\n");
}

/** The figures, a table for each series; then each ring's verdict, with any failure that the check found. */
export function renderBench(report: BenchReport, style: Style = PLAIN): string {
  const tables = seriesOf(report)
    .flatMap((series) => [figureTable(report, series), ratioTable(report, series) ?? []].flat())
    .filter(({ rows }) => rows.length > 0);
  const failures = report.rings.flatMap(({ check, checkIsRecorded }) =>
    check && !checkIsRecorded ? check.checks.filter(isBroken).map((one) => renderCheck(check, one, style)) : [],
  );
  const verdicts = report.rings.map((ring) => {
    const { status, text } = standingOf(ring);
    return [plainText(ring.name), statusLabel(status, style, plainText(text))];
  });
  const targets = report.targets?.map(({ work, goal, measured, isMet }) => [
    statusLabel(isMet ? "pass" : "fail", style, work),
    `${measured} (goal: ${goal})`,
  ]);
  const sections = [
    ...tables.map((table) => renderFigures(table, style)),
    notesOf(report).map(plainText).join("\n"),
    ...failures,
    renderTable(verdicts).join("\n"),
    renderTable(targets ?? []).join("\n"),
    style("dim", `${TABLE_KEY}\n${plainText(describeRun(report))}`),
  ];
  return `${sections.filter(Boolean).join("\n\n")}\n`;
}
