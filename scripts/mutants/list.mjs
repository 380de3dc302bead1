// All the mutants in scope, each with a name that outlasts edits elsewhere in its file.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { filesInScope, isInScope } from "./scope.mjs";
import { strykerEdits } from "./stryker.mjs";
import { ownerOf, readSource } from "./syntax.mjs";
import { threadEdits } from "./threads.mjs";

const LONGEST_QUOTE = 70;

function quoted(code) {
  const line = code.replace(/\/\/.*/g, "").replace(/\s+/g, " ");
  return line.length > LONGEST_QUOTE ? `${line.slice(0, LONGEST_QUOTE - 1)}…` : line;
}

async function mutantsOf(file) {
  const source = readSource(file);
  const edits = [...(await strykerEdits(source)), ...threadEdits(source)].filter(({ node }) => isInScope(node));
  const seen = new Map();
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

export async function listMutants() {
  return (await Promise.all(filesInScope().map(mutantsOf))).flat();
}

/** The control: a file as it is. All controls are one and the same ring, so they share a hash. */
export function unmutated(file) {
  return { file, text: readFileSync(file, "utf8"), hash: "unmutated" };
}
