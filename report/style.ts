import type { Status } from "../spec/results.js";

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 } as const;
export type Ink = keyof typeof CODES;

/** Colours a piece of text, or does not. */
export type Style = (ink: Ink, text: string) => string;

export const PLAIN: Style = (_ink, text) => text;
export const colourStyle: Style = (ink, text) => `\x1b[${CODES[ink]}m${text}\x1b[0m`;

/** Each status has a mark of its own, so that none depends on colour. */
export const MARKS: Readonly<Record<Status, { readonly mark: string; readonly ink: Ink }>> = {
  pass: { mark: "✓", ink: "green" },
  fail: { mark: "✗", ink: "red" },
  warn: { mark: "!", ink: "yellow" },
  waived: { mark: "~", ink: "yellow" },
  incomplete: { mark: "?", ink: "yellow" },
  skipped: { mark: "-", ink: "dim" },
};

/** Such as `✓ pass`. */
export function statusLabel(status: Status, style: Style = PLAIN, word: string = status): string {
  return style(MARKS[status].ink, `${MARKS[status].mark} ${word}`);
}
