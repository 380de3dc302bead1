// What counts as index and copy logic. These rules look at the source alone, never at a result.
import { readdirSync } from "node:fs";
import { calleeOf, lineage, ownerOf, type SyntaxNode, statementsOf } from "./syntax.js";

const OTHER_FILES = [
  /\.test\.ts$|^adapters\/|fixtures\/|index\.ts$|types\.ts$/,
  // The audio nodes and the streams, which only call a ring.
  /^(audio|streams)\//,
];

/** The int16 and interleaved forms of the audio ring, which are no calls of the contract. */
const OTHER_FORMS = /Int16|interleaved|^isPlanar$/i;
/** Declarations that do nothing but check an argument, word an error, or set a limit for those. */
const CHECKS =
  /^(check(?!Size$|Format$|Storage$)|wrong|MAX_|(classOf|show|mustBe|refuse|LENT|ARRAY_TYPES|createHandle|place)$)/;
/** A pause, which moves nothing, and numbers that change no result. */
const TUNING = /^(Backoff|MOST_|LEAST_|\w+_LEAD|SHORT_WRITE|PREFETCHED|CACHE_LINE_BYTES|POLL_MS)/;
const CHECKING_CALLS = /^(check[A-Z]|mustBe$)/;

export function filesInScope(): string[] {
  return readdirSync("impls", { recursive: true, encoding: "utf8" })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => file.endsWith(".ts") && !OTHER_FILES.some((pattern) => pattern.test(file)))
    .map((file) => `impls/${file}`)
    .sort();
}

const isThrow = (node?: SyntaxNode): boolean =>
  (node?.type === "BlockStatement" ? statementsOf(node).at(-1) : node)?.type === "ThrowStatement";

/** `if (bad) throw …`, or `if (good) return …` with a `throw` as the only other way on. */
function guardsThrow(statement: SyntaxNode, part?: SyntaxNode): boolean {
  if (statement.type !== "IfStatement") return false;
  if (isThrow(statement.consequent)) return true;
  const siblings = statementsOf(statement.parent);
  const rest = siblings.slice(siblings.indexOf(statement) + 1);
  return part === statement.test && isThrow(rest.find(({ type }) => type !== "VariableDeclaration"));
}

/** The limits and the wording that a check is given. The value that `checkWhole` passes on is used, so it is logic. */
function isCheckOf(call: SyntaxNode, part?: SyntaxNode): boolean {
  const name = calleeOf(call) ?? "";
  return part !== undefined && CHECKING_CALLS.test(name) && !(name === "checkWhole" && part === call.arguments?.[2]);
}

/** A string names a call, a type or a ring, unless it is compared with something. */
const isName = ({ type, parent }: SyntaxNode): boolean =>
  /^(String|Template)Literal$/.test(type) && parent.type !== "BinaryExpression";

export function isInScope(node: SyntaxNode): boolean {
  const owner = ownerOf(node);
  if (OTHER_FORMS.test(owner) || CHECKS.test(owner) || TUNING.test(owner) || isName(node)) return false;
  return !lineage(node).some(
    (each, depth, all) =>
      each.type === "ThrowStatement" || guardsThrow(each, all[depth + 1]) || isCheckOf(each, all[depth + 1]),
  );
}
