import { relative } from "node:path";
import { readTextFile } from "../../harness/text-file.js";
import { InputError } from "../../spec/errors.js";

/** Starts each comment on something that the user has to supply. */
export const FILL_IN = "// FILL IN";

export function unfinishedLines(text: string): { line: number; text: string }[] {
  return text.split(/\r?\n/).flatMap((line, index) => {
    const comment = line.trim();
    return comment.startsWith(FILL_IN)
      ? { line: index + 1, text: comment.slice(FILL_IN.length).replace(/^:? */, "") }
      : [];
  });
}

/** One line for each mark in the text of the adapter at `path`. */
export function describeUnfinished(path: string, text: string): string[] {
  return unfinishedLines(text).map(({ line, text: what }) => `  ${path}:${line}  ${what}`);
}

/**
 * Says which lines are left in an adapter that could not be loaded, if `init` marked any.
 *
 * @param cause Why it was refused. That may be all that is wrong, if the marks were only left behind.
 */
export function refuseUnfinished(path: string, cause?: string): void {
  const shown = relative(".", path);
  const lines = describeUnfinished(shown, readTextFile(path));
  if (lines.length === 0) return;
  const first = cause === undefined ? [] : [`Loading it stopped at: ${cause}`];
  throw new InputError(
    [`${shown} is unfinished. Fill in these lines, and remove each FILL IN:`, ...lines, ...first].join("\n"),
  );
}
