import { relative, sep } from "node:path";
import type { CheckReport } from "../spec/results.js";
import { brokenChecks, renderCheck, setupName } from "./check.js";
import { markdownTable } from "./markdown.js";
import { caveats, overviewRows, tally } from "./overview.js";
import { statusLabel } from "./style.js";
import { plainText } from "./text.js";

/**
 * Workflow commands that mark each failure at its line, or at the adapter where no line is known.
 *
 * @param workspace The root of the checkout, which GitHub counts paths from.
 */
export function renderAnnotations(report: CheckReport, workspace = "."): string {
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
  const property = (text: string): string => data(plainText(text)).replace(/[:,]/g, encodeURIComponent);
  const lines = brokenChecks(report.rings).map(([ring, check]) => {
    const { file, line } = check.location ?? { file: ring.source, line: 1 };
    const path = relative(workspace, file).split(sep).join("/");
    const title = `${setupName(ring, check)} ${check.stage} ${check.clause}`;
    const level = check.status === "fail" ? "error" : "warning";
    return `::${level} file=${property(path)},line=${line},title=${property(title)}::${data(renderCheck(ring, check))}\n`;
  });
  return lines.join("");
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
  const notes = report.rings
    .flatMap(caveats)
    .map(({ status, subject, message }) => `- ${markdownText(`${statusLabel(status)} ${subject}: ${message}`)}`);
  const failures = brokenChecks(report.rings).map(([ring, check]) => fenced(renderCheck(ring, check)));
  return `${["## ringkit", table, tally(report), notes.join("\n"), ...failures].filter(Boolean).join("\n\n")}\n\n`;
}
