/** A table whose cells are Markdown already. `alignment` is that of every column but the first. */
export function markdownTable(
  head: readonly string[],
  rows: readonly (readonly string[])[],
  alignment = "---",
): string {
  const rule = head.map((_, column) => (column === 0 ? "---" : alignment));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

/** A page of the manual, with `contents` between its markers `<!-- name -->` and `<!-- /name -->`. */
export function withBlock(page: string, name: string, contents: string): string {
  const [opening, closing] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [start, end] = [page.indexOf(opening), page.indexOf(closing)];
  if (start < 0 || end < start) throw new Error(`The page lacks the markers ${opening} and ${closing}.`);
  return `${page.slice(0, start)}${opening}\n\n${contents}\n\n${page.slice(end)}`;
}
