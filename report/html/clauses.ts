import { CLAUSES, findClause } from "../../spec/clauses.js";
import { type Check, type RingResult, type Status, worstStatus } from "../../spec/results.js";
import { clauseTitle, isBroken, setupName } from "../check.js";
import { caveats, inapplicable } from "../overview.js";
import { MARKS } from "../style.js";
import { shellWord } from "../text.js";
import { renderTrace } from "../trace.js";
import { UNCHECKED_ADVICE, uncheckedMessage, uncheckedOf } from "../unchecked.js";
import { type Content, type Markup, markup, statusMarkup, table, withCode } from "./page.js";

/** The anchor of a failure on the page. */
export function failureId(rings: readonly RingResult[], check: Check): string {
  return `failure-${rings.flatMap(({ checks }) => checks.filter(isBroken)).indexOf(check) + 1}`;
}

function clauseCell(rings: readonly RingResult[], ring: RingResult, clause: string): Markup {
  const checks = ring.checks.filter((check) => check.clause === clause);
  const status = worstStatus(checks.map((check) => check.status));
  const broken = checks.find(isBroken);
  const { mark, colour } = MARKS[status];
  const label = markup`<span class="${colour}" role="img" title="${status}" aria-label="${status}">${mark}</span>`;
  return broken ? markup`<a href="#${failureId(rings, broken)}">${label}</a>` : label;
}

/** The table of rings by clauses, without the clauses that apply to none of them. */
export function clausesSection(rings: readonly RingResult[]): Content {
  const judged = rings.flatMap(({ checks }) => checks.filter(({ status }) => status !== "skipped"));
  const met = new Set([...CLAUSES.map(({ id }): string => id), ...judged.map(({ clause }) => clause)]);
  const clauses = [...met].filter((id) => judged.some(({ clause }) => clause === id));
  if (clauses.length === 0) return undefined;
  const hasRoom = rings.length <= 3;
  const rows = clauses.map((id) => {
    const text = findClause(id)?.text ?? "";
    return [
      markup`<code title="${text}">${id}</code>${hasRoom && markup`<small>${withCode(text)}</small>`}`,
      ...rings.map((ring) => clauseCell(rings, ring, id)),
    ];
  });
  const key = (Object.keys(MARKS) as Status[]).map((status) => markup`${statusMarkup(status)} &ensp;`);
  return markup`<h2>Rings by clauses</h2><p>${key}</p>${table(["clause", ...rings.map(({ name }) => name)], rows, "marks")}`;
}

function failure(rings: readonly RingResult[], ring: RingResult, check: Check): Markup {
  const { status, stage, clause, trace, message, location, replay } = check;
  return markup`<section id="${failureId(rings, check)}">
<h3>${statusMarkup(status, setupName(ring, check))} <span class="dim">${stage}</span> ${withCode(clauseTitle(clause))}</h3>
${trace && markup`<pre tabindex="0">${renderTrace(trace).join("\n")}</pre>`}
${message.split("\n").map((line) => markup`<p>${line}</p>`)}
${location && markup`<p>At <code>${location.file}:${location.line}</code></p>`}
${replay && markup`<pre class="wrap">ringkit check ${shellWord(ring.source)} --replay ${replay}</pre>`}
</section>\n`;
}

/** Each failure and warning with its trace, and then what was waived, incomplete or not checked. */
export function failuresSection(rings: readonly RingResult[]): Content {
  const failures = rings.flatMap((ring) => ring.checks.filter(isBroken).map((check) => failure(rings, ring, check)));
  const notes = rings
    .flatMap(caveats)
    .map(({ status, subject, message }) => markup`<p>${statusMarkup(status, subject)}<br>${message}</p>\n`);
  const unchecked = uncheckedOf(rings).map(
    ([ring, each]) => markup`<p>${statusMarkup("incomplete", ring.name)} ${uncheckedMessage(each)}</p>\n`,
  );
  return [
    failures.length > 0 && markup`<h2>Failures and warnings</h2>\n${failures}`,
    notes.length > 0 && markup`<h2>Waived or incomplete</h2>\n${notes}`,
    unchecked.length > 0 &&
      markup`<h2>Not checked</h2>\n${unchecked}<p class="dim">${withCode(UNCHECKED_ADVICE)}</p>\n`,
  ];
}

/** The clauses that do not apply to a ring, folded away. */
export function inapplicableSection(ring: RingResult): Content {
  const rows = inapplicable(ring).map(({ clauses, reason }) => [withCode(reason), clauses]);
  return (
    rows.length > 0 &&
    markup`<details><summary>Clauses that do not apply</summary>${table(["why", "clauses"], rows)}</details>`
  );
}
