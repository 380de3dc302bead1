import { counted } from "../../spec/phrases.js";
import { type CheckReport, type RingResult, type StageSummary, worstStatus } from "../../spec/results.js";
import { clauseTitle } from "../check.js";
import { boundsNote, leftOut, tally, verdictLabel } from "../overview.js";
import { MARKS } from "../style.js";
import { clausesSection, failureId, failuresSection, inapplicableSection } from "./clauses.js";
import { type Content, type Markup, markup, page, statusMarkup, table, withCode } from "./page.js";

function headline(rings: readonly RingResult[]): string {
  const failed = rings.filter(({ verdict }) => verdict === "fail").length;
  const verified = rings.filter((ring) => ring.verified).length;
  if (rings.length === 1) return `${rings[0].name} ${failed ? "failed" : verified ? "is verified" : "is not verified"}`;
  return `${failed || verified} of ${counted(rings.length, "ring")} ${failed ? "failed" : "verified"}`;
}

/** What to do about a ring. */
function advice(rings: readonly RingResult[], ring: RingResult): Content {
  const failure = ring.checks.find(({ status }) => status === "fail");
  if (failure) {
    return markup`Do not use it yet. Start with <a href="#${failureId(rings, failure)}">${withCode(clauseTitle(failure.clause))}</a>.`;
  }
  if (ring.verified) return "Every stage that applies ran to its end, with nothing failed or waived.";
  if (ring.verdict === "waived") return "Nothing failed, but it waives a clause. Read the reason before you use it.";
  if (ring.verdict === "incomplete") return "Nothing failed, but a check did not run to its end. The reason is below.";
  const omitted = leftOut(ring);
  return `Nothing failed, but this was only part of a whole check${omitted && ` (${omitted})`}.`;
}

function stagesOf(ring: RingResult): Markup {
  const rowOf = ({ stage, status, summary }: StageSummary): Content[] => [stage, statusMarkup(status), summary];
  const rows = ring.stages.filter(({ status }) => status !== "skipped").map(rowOf);
  return markup`<h3>${ring.name}</h3>${rows.length > 0 && table(["stage", "result", "what it did"], rows)}
${inapplicableSection(ring)}
${ring.adapter && markup`<details><summary>The adapter that ringkit wrote for it</summary><pre tabindex="0">${ring.adapter}</pre></details>`}`;
}

/** A check's report as one self-contained page: the verdicts, the table of rings by clauses, and each failure. */
export function renderCheckHtml(report: CheckReport): string {
  const { rings, effort, errors = [] } = report;
  const worst = worstStatus(rings.map(({ verdict }) => verdict));
  const status = worst === "fail" || rings.every(({ verified }) => verified) ? worst : "incomplete";
  const verdicts = rings.map(
    (ring) =>
      markup`<p><b>${ring.name}</b> <span class="${MARKS[ring.verdict].colour}">${verdictLabel(ring, effort)}</span><br>${advice(rings, ring)}</p>\n`,
  );
  return page("ringkit check", [
    markup`<section class="lead"><h2>${statusMarkup(status, headline(rings) + boundsNote(effort))}</h2>
${verdicts}${errors.map((error) => markup`<pre class="wrap">${error}</pre>`)}<p class="dim">${tally(report)}</p></section>\n`,
    clausesSection(rings),
    failuresSection(rings),
    markup`<h2>What each stage did</h2>${rings.map(stagesOf)}`,
  ]);
}
