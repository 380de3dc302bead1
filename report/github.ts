import type { CheckReport } from "../spec/results.js";
import { codeAlerts, pathFrom } from "./alerts.js";
import { brokenChecks, renderCheck } from "./check.js";
import { markdownTable } from "./markdown.js";
import { caveats, overviewRows, quickVerdicts, tally } from "./overview.js";
import { PLAIN, statusLabel } from "./style.js";
import { plainLines, plainText } from "./text.js";
import { uncheckedMessage, uncheckedOf } from "./unchecked.js";

/**
 * Workflow commands that mark each failure at its line, or at the adapter where no line is known, and that tell of
 * narrow bounds.
 *
 * @param workspace The root of the checkout, which GitHub counts paths from.
 */
export function renderAnnotations(report: CheckReport, workspace = "."): string {
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
  const property = (text: string): string => data(plainText(text)).replace(/[:,]/g, encodeURIComponent);
  const lines = codeAlerts(report).map(({ level, title, details, location: { file, line } }) => {
    const path = pathFrom(workspace, file);
    return `::${level} file=${property(path)},line=${line},title=${property(title)}::${data(plainLines(details))}\n`;
  });
  const notices = quickVerdicts(report).map((text) => `::notice title=ringkit::${data(plainText(text))}\n`);
  return [...lines, ...notices].join("");
}

function markdownText(text: string): string {
  return plainText(text).replace(/[\\`*_[\]<>|&#~!$@:]/g, "\\$&");
}

function fenced(text: string): string {
  const longestRun = Math.max(2, ...(text.match(/`+/g) ?? []).map((run) => run.length));
  const fence = "`".repeat(longestRun + 1);
  return `${fence}text\n${text}\n${fence}`;
}

/** The report in Markdown, for a job's summary page. */
export function renderJobSummary(report: CheckReport): string {
  const [head, ...rows] = overviewRows(report).map((row) => row.map(markdownText));
  const table = markdownTable(head, rows);
  const notes = [
    ...(report.errors ?? []).map((error) => `Could not run: ${error}`),
    ...report.rings
      .flatMap(caveats)
      .map(({ status, subject, message }) => `${statusLabel(status)} ${subject}: ${message}`),
    ...uncheckedOf(report.rings).map(
      ([ring, each]) => `${statusLabel("incomplete", PLAIN, ring.name)}: ${uncheckedMessage(each)}`,
    ),
  ].map((note) => `- ${markdownText(note.replace(/\s*\n\s*/g, " "))}`);
  const failures = brokenChecks(report.rings).map(([ring, check]) => fenced(renderCheck(ring, check)));
  return `${["## ringkit", table, tally(report), notes.join("\n"), ...failures].filter(Boolean).join("\n\n")}\n\n`;
}
