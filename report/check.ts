import { findClause } from "../spec/clauses.js";
import type { Check, RingResult } from "../spec/results.js";
import { MARKS, PLAIN, type Style } from "./style.js";
import { plainLines, plainText, shellWord } from "./text.js";
import { renderTrace } from "./trace.js";

export type RingName = Pick<RingResult, "name" | "source">;

/** The ring's name, with the variant that a check was made on. */
export function setupName(ring: RingName, { variant }: Pick<Check, "variant">): string {
  return variant === undefined ? ring.name : `${ring.name} (${variant})`;
}

/** `order.fifo: elements come out in the order they went in` */
export function clauseTitle(id: string): string {
  const clause = findClause(id);
  return clause ? `${id}: ${clause.text}` : id;
}

/** Whether a check has a wrong run to show. A waived one may have too, but its reason is all that it needs. */
export function isBroken({ status }: Check): boolean {
  return status === "fail" || status === "warn";
}

/** The failures of these rings, and then their warnings. */
export function brokenChecks(rings: readonly RingResult[]): [RingResult, Check][] {
  return ["fail", "warn"].flatMap((status) =>
    rings.flatMap((ring) =>
      ring.checks.filter((check) => check.status === status).map((check): [RingResult, Check] => [ring, check]),
    ),
  );
}

/** One check in full: the clause, the smallest run that breaks it, the cause, and how to run it again. */
export function renderCheck(ring: RingName, check: Check, style: Style = PLAIN): string {
  const { mark, colour } = MARKS[check.status];
  const { trace, location, replay, message } = check;
  const where = location && `${location.file}:${location.line}`;
  const body = [
    ...(trace ? [...renderTrace(trace, style), ""] : []),
    ...plainLines(message).split("\n"),
    ...(where && trace?.kind !== "schedule" && !message.includes(where) ? [`At ${plainText(where)}`] : []),
    ...(replay ? [`Replay: ${plainText(`ringkit check ${shellWord(ring.source)} --replay ${replay}`)}`] : []),
  ];
  const heading = [
    style(colour, `${mark} ${plainText(setupName(ring, check))}`),
    check.stage,
    style("bold", plainText(clauseTitle(check.clause))),
  ];
  return [heading.join("  "), "", ...body.map((line) => line && `  ${line}`)].join("\n");
}
