import type { Status } from "../spec/results.js";

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const;
export type TextColour = keyof typeof CODES;

/** Colours a piece of text, or does not. */
export type Style = (colour: TextColour, text: string) => string;

export const PLAIN: Style = (_colour, text) => text;
export const colourStyle: Style = (colour, text) => `\x1b[${CODES[colour]}m${text}\x1b[0m`;

/** Each status has a mark of its own, so that none depends on colour. */
export const MARKS: Readonly<Record<Status, { readonly mark: string; readonly colour: TextColour }>> = {
  pass: { mark: "✓", colour: "green" },
  fail: { mark: "✗", colour: "red" },
  warn: { mark: "!", colour: "yellow" },
  waived: { mark: "~", colour: "yellow" },
  incomplete: { mark: "?", colour: "yellow" },
  skipped: { mark: "-", colour: "dim" },
};

/** Such as `✓ pass`. */
export function statusLabel(status: Status, style: Style = PLAIN, word: string = status): string {
  return style(MARKS[status].colour, `${MARKS[status].mark} ${word}`);
}
