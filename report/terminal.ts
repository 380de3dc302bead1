import type { CheckReport, RingResult } from "../spec/results.js";
import { brokenChecks, renderCheck } from "./check.js";
import { caveats, leftOut, overviewRows, tally, verdictLabel } from "./overview.js";
import { PLAIN, type Style, statusLabel } from "./style.js";
import { renderTable } from "./table.js";
import { plainText } from "./text.js";

/** Up to this many rings, each gets a line for each stage. More are shown in the table alone. */
const MOST_RINGS_IN_DETAIL = 3;

function renderStages(ring: RingResult, style: Style): string {
  const rows = ring.stages.map(({ stage, status, seconds, summary }) => [
    `  ${stage}`,
    statusLabel(status, style),
    style("dim", status === "skipped" ? "" : `${seconds.toFixed(1)} s`),
    plainText(summary),
  ]);
  const omitted = leftOut(ring);
  const notRun = omitted && style("dim", `  (not run: ${omitted})`);
  return [`${style("bold", plainText(ring.name))}  ${verdictLabel(ring, style)}${notRun}`, ...renderTable(rows)].join(
    "\n",
  );
}

/** The whole report: each failure in full, then what was waived or left incomplete, then the verdicts. */
export function renderReport(report: CheckReport, style: Style = PLAIN): string {
  const { rings } = report;
  const failures = brokenChecks(rings).map(([ring, check]) => renderCheck(ring, check, style));
  const notes = rings
    .flatMap(caveats)
    .map(
      ({ status, subject, message }) => `${statusLabel(status, style, plainText(subject))}\n  ${plainText(message)}`,
    );
  const stages = rings.length <= MOST_RINGS_IN_DETAIL ? rings.map((ring) => renderStages(ring, style)) : [];
  const table = rings.length > 1 ? renderTable(overviewRows(report, style)).join("\n") : "";
  return `${[...failures, notes.join("\n"), ...stages, table, tally(report)].filter(Boolean).join("\n\n")}\n`;
}
