import { CLAUSES } from "../spec/clauses.js";
import { markdownTable, withBlock } from "./markdown.js";

/** The manual's page on the contract, with its table of clauses brought up to date. */
export function withClauseTable(page: string): string {
  const rows = CLAUSES.map(({ id, level, text, when = [], stages }) => [
    `\`${id}\``,
    level,
    `${text[0].toUpperCase()}${text.slice(1)}.`,
    when.map((condition) => condition.text).join(", and ") || "is any ring",
    stages.join(", ") || "all",
  ]);
  return withBlock(page, "clauses", markdownTable(["Clause", "Level", "Rule", "For a ring that", "Stages"], rows));
}
