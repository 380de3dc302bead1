import type { Check, CheckReport, Effort, RingResult } from "../spec/results.js";
import { brokenChecks, renderCheck } from "./check.js";
import { caveats, inapplicable, leftOut, overviewLegend, overviewRows, tally, verdictLabel } from "./overview.js";
import { PLAIN, type Style, statusLabel } from "./style.js";
import { renderTable } from "./table.js";
import { plainLines, plainText, shellWord } from "./text.js";
import { UNCHECKED_ADVICE, uncheckedMessage } from "./unchecked.js";

export interface TerminalOptions {
  readonly style?: Style;
  /** Shows every ring's stages, with those and the clauses that do not apply. */
  readonly showsAll?: boolean;
  /** Failures that were printed as they were found, and are not printed again. */
  readonly printed?: ReadonlySet<Check>;
}

/** Up to this many rings, each gets a line for each stage. More are shown in the table alone. */
const MOST_RINGS_IN_DETAIL = 3;

function indented(text: string, by = "  "): string {
  return plainLines(text).replace(/^(?=.)/gm, by);
}

/** A ring's verdict, and a line for each stage on what it showed. */
function renderRing(ring: RingResult, effort: Effort, { style = PLAIN, showsAll }: TerminalOptions): string {
  const applicable = ring.stages.filter(({ status }) => status !== "skipped");
  const rows = (showsAll || applicable.length === 0 ? ring.stages : applicable).map(
    ({ stage, status, seconds, summary }) => [
      `  ${stage}`,
      statusLabel(status, style),
      style("dim", status === "skipped" ? "" : `${seconds.toFixed(1)} s`),
      plainText(summary),
    ],
  );
  const omitted = leftOut(ring);
  const heading = `${style("bold", plainText(ring.name))}  ${verdictLabel(ring, effort, style)}${omitted && style("dim", `  (${omitted})`)}`;
  const skipped = (showsAll ? inapplicable(ring) : []).map(({ clauses, reason }) =>
    style("dim", plainText(`  - ${clauses}: ${reason}`)),
  );
  return [heading, ...renderTable(rows), ...skipped].join("\n");
}

function renderNotes(ring: RingResult, style: Style): string[] {
  const notes = caveats(ring).map(
    ({ status, subject, message }) => `${statusLabel(status, style, plainText(subject))}\n${indented(message)}`,
  );
  if (!ring.notChecked) return notes;
  const lines = [...ring.notChecked.map(uncheckedMessage), UNCHECKED_ADVICE].map((line) => `  ${plainText(line)}`);
  return [...notes, statusLabel("incomplete", style, `${plainText(ring.name)}  not checked`), ...lines];
}

/** The adapter that ringkit wrote for a ring that came without one. */
export function renderWrittenAdapter(source: string, adapter: string, style: Style = PLAIN): string {
  return [
    style("bold", `${plainText(source)} is a ring and no adapter, so ringkit tried it and wrote this one:`),
    indented(adapter.trimEnd(), "    "),
    `The verdict rests on these traits. To keep the adapter or correct it: ringkit init ${plainText(shellWord(source))}`,
  ].join("\n\n");
}

/** The whole report: each failure in full, then what was waived, incomplete or not checked, then the verdicts. */
export function renderReport(report: CheckReport, options: TerminalOptions = {}): string {
  const { rings } = report;
  const { style = PLAIN, printed } = options;
  const isInDetail = rings.length <= MOST_RINGS_IN_DETAIL || options.showsAll;
  const parts = [
    // A check that prints as it goes has shown the adapter too.
    ...rings.map(({ source, adapter }) => (adapter && !printed ? renderWrittenAdapter(source, adapter, style) : "")),
    ...brokenChecks(rings).map(([ring, check]) => (printed?.has(check) ? "" : renderCheck(ring, check, style))),
    rings.flatMap((ring) => renderNotes(ring, style)).join("\n"),
    ...(isInDetail ? rings.map((ring) => renderRing(ring, report.effort, options)) : []),
    rings.length > 1 ? renderTable(overviewRows(report, style)).join("\n") : "",
    isInDetail
      ? ""
      : renderTable(overviewLegend(report))
          .map((line) => style("dim", line))
          .join("\n"),
    tally(report, options.showsAll),
  ];
  return `${parts.filter(Boolean).join("\n\n")}\n`;
}
