// All the mutants in scope, each with a name that outlasts edits elsewhere in its file.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { filesInScope, isInScope } from "./scope.js";
import { strykerEdits } from "./stryker.js";
import { type MutantFamily, ownerOf, readSource } from "./syntax.js";
import { threadEdits } from "./threads.js";

/** A text to put in the place of a file. */
export interface FileText {
  readonly file: string;
  readonly text: string;
  readonly hash: string;
}

export interface Mutant extends FileText {
  readonly family: MutantFamily;
  /** The declaration that it is in. */
  readonly owner: string;
  /** Counts the mutants of one declaration that look alike, from 1. */
  readonly occurrence: number;
  readonly name: string;
}

/** All controls are one and the same ring, so they share a hash. */
export const UNMUTATED = "unmutated";
const LONGEST_QUOTE = 70;

export function keyOf({ file, name }: Pick<Mutant, "file" | "name">): string {
  return `${file} ${name}`;
}

function quoted(code: string): string {
  const line = code.replace(/\/\/.*/g, "").replace(/\s+/g, " ");
  return line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE - 1)}…` : line;
}

async function mutantsOf(file: string): Promise<Mutant[]> {
  const source = readSource(file);
  const edits = [...(await strykerEdits(source)), ...threadEdits(source)].filter(({ node }) => isInScope(node));
  const seen = new Map<string, number>();
  return edits.map(({ family, node, code, shown, original = source.textOf(node) }) => {
    const owner = ownerOf(node);
    const change = `${owner || "top level"}: ${quoted(original)} → ${quoted(shown)}`;
    const occurrence = (seen.get(change) ?? 0) + 1;
    seen.set(change, occurrence);
    const text = source.text.slice(0, node.start) + code + source.text.slice(node.end);
    const hash = createHash("sha256").update(file).update(text).digest("hex").slice(0, 16);
    return { file, family, owner, occurrence, name: occurrence > 1 ? `${change} (${occurrence})` : change, text, hash };
  });
}

export async function listMutants(): Promise<Mutant[]> {
  return (await Promise.all(filesInScope().map(mutantsOf))).flat();
}

/** The control: a file as it is. */
export function unmutated(file: string): FileText {
  return { file, text: readFileSync(file, "utf8"), hash: UNMUTATED };
}
