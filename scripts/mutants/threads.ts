// The mutations that matter between threads: an atomic access made plain, a publish moved, a notify dropped.
import { EARLY_PUBLISHES, NOTHING_TO_COPY, type Replacement } from "./publishes.js";
import { isInScope } from "./scope.js";
import { calleeOf, ownerOf, type ParsedFile, type SourceEdit, type SyntaxNode } from "./syntax.js";

const inTwoSteps = (after: string): string =>
  `((words, word, value) => { const before = words[word]; words[word] = ${after}; return before; })`;

/** Each atomic call of `Atomics` and of `Header`, without the atomicity. */
const PLAIN: Record<string, (...given: string[]) => string> = {
  load: (words, word) => `${words}[${word}]`,
  store: (words, word, value) => `(${words}[${word}] = ${value})`,
  add: (...given) => `${inTwoSteps("before + value")}(${given})`,
  compareExchange: (words, word, expected, value) =>
    `${inTwoSteps(`before === ${expected} ? value : before`)}(${words}, ${word}, ${value})`,
  exchange: (...given) => `${inTwoSteps("value")}(${given})`,
};
const NOT_ACCESSES = ["wait", "waitAsync", "notify"];
const NOTIFIES = ["notify", "wake", "wakePeer"];
const PUBLISHES = ["advance", "_handOver", "publish", "release", "finish"];

function madePlain({ file, textOf }: ParsedFile, node: SyntaxNode): SourceEdit[] {
  const name = calleeOf(node) ?? "";
  const receiver = name && node.callee?.object ? textOf(node.callee.object) : "";
  const isDirect = receiver === "Atomics" && !NOT_ACCESSES.includes(name);
  if (!isDirect && !(/header(\(.*\))?$/i.test(receiver) && Object.hasOwn(PLAIN, name))) return [];
  if (!PLAIN[name]) throw new Error(`${file}: Atomics.${name} has no plain form. Add one to PLAIN.`);
  const given = [...(isDirect ? [] : [`${receiver}.words`]), ...(node.arguments ?? []).map(textOf)];
  return [{ family: "plain", node, code: PLAIN[name](...given), shown: "plain" }];
}

function dropped(node: SyntaxNode): SourceEdit[] {
  return NOTIFIES.includes(calleeOf(node) ?? "") ? [{ family: "notify", node, code: "void 0", shown: "dropped" }] : [];
}

function movedEarly({ file, nodes, textOf }: ParsedFile, [owner, edits]: [string, Replacement[]]): SourceEdit {
  const node = nodes.find((each) => each.type === "BlockStatement" && ownerOf(each) === owner);
  if (!node) throw new Error(`${file} no longer has ${owner}. Bring scripts/mutants/publishes.ts up to date.`);
  const code = edits.reduce((body, [from, to]) => {
    if (body.includes(from)) return body.replace(from, to);
    throw new Error(`${file}: ${owner} no longer has "${from}". Bring scripts/mutants/publishes.ts up to date.`);
  }, textOf(node));
  return { family: "publish", node, code, original: "its publish", shown: "before its copy" };
}

function requireListed({ file, nodes }: ParsedFile): void {
  const listed = [...Object.keys(EARLY_PUBLISHES[file] ?? {}), ...(NOTHING_TO_COPY[file] ?? [])];
  const unlisted = nodes.find(
    (node) => PUBLISHES.includes(calleeOf(node) ?? "") && isInScope(node) && !listed.includes(ownerOf(node)),
  );
  if (unlisted) throw new Error(`${file}: ${ownerOf(unlisted)} publishes. List it in scripts/mutants/publishes.ts.`);
}

export function threadEdits(source: ParsedFile): SourceEdit[] {
  requireListed(source);
  return [
    ...source.nodes.flatMap((node) => [...madePlain(source, node), ...dropped(node)]),
    ...Object.entries(EARLY_PUBLISHES[source.file] ?? {}).map((entry) => movedEarly(source, entry)),
  ];
}
