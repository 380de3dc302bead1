import { stripVTControlCharacters } from "node:util";

export function widthOf(text: string): number {
  return [...stripVTControlCharacters(text).normalize()].length;
}

export function padded(text: string, width: number): string {
  return text + " ".repeat(Math.max(0, width - widthOf(text)));
}

/** Lines whose cells stand in columns. Cells may be coloured. */
export function renderTable(rows: readonly (readonly string[])[], gap = 2): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, widthOf(cell));
  }
  return rows.map((row) =>
    row
      .map((cell, column) => padded(cell, widths[column] + gap))
      .join("")
      .trimEnd(),
  );
}
