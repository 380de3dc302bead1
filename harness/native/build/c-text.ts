// Reads and edits the text that a C or C++ preprocessor gives.
import { isStandardLibrary } from "../source-lines.js";

export const LINE_MARKER = /^# (\d+) "((?:\\.|[^"\\])*)".*/gm;
/** Literals and line markers come whole, so that a bracket or a name inside one is not taken for code. */
const TOKEN =
  /^#.*|(?:u8|[uUL])?R"([^(\s]*)\([^]*?\)\1"|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\d[\w.']*|[\w$]+|\s+?|[^]/gm;

/** A path as C writes it in a string, with escapes for quotes and for the bytes of other alphabets. */
export function unescapedPath(text: string): string {
  const bytes = text.replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : code,
  );
  return Buffer.from(bytes, "latin1").toString();
}

/** The same code on one line, without line markers. */
export function onOneLine(code: string): string {
  return code.replace(/^#.*/gm, "").replace(/\s+/g, " ").trim();
}

/** The code in parts, which are by turns from outside the standard library and from inside it. */
export function partsOf(code: string): string[] {
  const starts = [0];
  for (const { 2: path, index } of code.matchAll(LINE_MARKER))
    if (isStandardLibrary(path) === (starts.length % 2 === 1)) starts.push(index);
  return starts.map((start, at) => code.slice(start, starts[at + 1]));
}

/** Puts declarations before all code. */
export function withDeclarations(code: string, declarations: string): string {
  return code.replace(/^# \d+ "<built-in>".*\n/m, (marker) => `${marker}${declarations}\n${marker}`);
}

/** The arguments of the call whose bracket opens at a token, and the token that closes it. */
function argumentsAt(tokens: readonly string[], open: number): { args: string[]; close: number } {
  const args = [""];
  let close = open + 1;
  for (let depth = 0; close < tokens.length && (depth > 0 || tokens[close] !== ")"); close++) {
    const token = tokens[close];
    if (/^[([{]$/.test(token)) depth++;
    if (/^[)\]}]$/.test(token)) depth--;
    if (depth === 0 && token === ",") args.push("");
    else args[args.length - 1] += token;
  }
  return { args, close };
}

/** Rewrites each call of the functions that a pattern names. `edit` gives nothing to leave a call as it is. */
export function withCallsEdited(
  code: string,
  names: RegExp,
  edit: (name: string, args: readonly string[]) => string | undefined,
): string {
  if (!names.test(code)) return code;
  const tokens = code.match(TOKEN) as string[];
  const parts: string[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const name = tokens[at];
    let open = at + 1;
    if (/^\w+$/.test(name) && names.test(name)) {
      while (/^[\s#]/.test(tokens[open] ?? "")) open++;
      if (tokens[open] === "(") {
        const { args, close } = argumentsAt(tokens, open);
        const edited = edit(
          name,
          args.map((arg) => withCallsEdited(arg, names, edit)),
        );
        if (edited !== undefined) {
          parts.push(...tokens.slice(at + 1, open), edited);
          at = close;
          continue;
        }
      }
    }
    parts.push(name);
  }
  return parts.join("");
}
