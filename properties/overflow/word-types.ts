/*
 * Whether a native ring's 64-bit counters would be narrower on a 32-bit target. Compiled, `size_t` and `uint64_t` are the
 * same, so this reads the source. It is no parser: where it cannot tell, it answers that they may be.
 */
import { readFileSync } from "node:fs";
import type { RingSource } from "../../spec/stage.js";

const FIXED = String.raw`(?:atomic_)?u?int(?:_fast|_least)?64_t|atomic_u?llong|long long|[ui]64|Atomic[UI]64`;
const WORD = String.raw`(?:atomic_)?(?:s?size_t|u?intptr_t|ptrdiff_t)|atomic_u?long|size_type|(?<!long )long(?! long)|[ui]size|Atomic[UI]size`;
const OWN_SOURCE = /^(?!\/usr\/).*\.(?:[ch](?:c|h|pp|xx)?|inl|rs)$/;

function found(text: string, pattern: string): string[] {
  return [...text.matchAll(new RegExp(pattern, "g"))].map((match) => match[1]);
}

/** Some types, and the names that the code gives them. */
function withAliases(code: string, types: string): string {
  const aliases = [
    ...found(code, String.raw`\btypedef\b[^;{]*\b(?:${types})\b[^;{]*?(\w+)\s*;`),
    ...found(
      code,
      String.raw`(?:\b(?:using|type|typename|class)\s+(?=\w+\s*=)|#define\s+)(\w+)[^;\n]*\b(?:${types})\b`,
    ),
  ];
  return [types, ...aliases].join("|");
}

/** The variables and fields of these types, without the counters of `for` loops. */
function namesOf(code: string, types: string): string[] {
  const inC = found(code, String.raw`(?<!for\s*\(\s*)\b(?:${types})\b(?=[\s>)]*([\w\s,={}[\]]+);)`);
  const inRust = found(code, String.raw`(\w+)\s*:\s*[\w:<]*\b(?:${types})\b`);
  return [...inC.flatMap((list) => found(list, String.raw`(?:^|,)\s*(?:(?:int|volatile)\s+)*(\w+)`)), ...inRust];
}

function isChanged(code: string, name: string): boolean {
  const path = String.raw`[\w.>-]*\b${name}\b(?:\[[^\]]*\])?`;
  const ways = [
    String.raw`\b${name}\b(?:\[[^\]]*\])?\s*(?:\+\+|--|[+-]?=[^=]|\.(?:store|fetch_|compare_|exchange|set\b))`,
    String.raw`(?:\+\+|--)\s*${path}(?![.-])`,
    String.raw`&\s*${path}\s*,`,
  ];
  return new RegExp(ways.join("|")).test(code);
}

/** The code without `ringkit_create`, where sizes are set once. */
function withoutCreation(code: string): string {
  const start = code.search(/\bringkit_create\s*\([^;{]*\{/);
  if (start < 0) return code;
  let end = code.indexOf("{", start) + 1;
  for (let depth = 1; depth > 0 && end < code.length; end++)
    depth += Number(code[end] === "{") - Number(code[end] === "}");
  return code.slice(0, start) + code.slice(end);
}

/** Whether the code changes something that has 64 bits on every target, and nothing that is as wide as a pointer. */
export function countsInFixedWidth(text: string): boolean {
  const code = withoutCreation(text.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, ""));
  // An initial value is no change.
  const statements = code.replace(/=\s*\d+\s*(?=[,;])/g, "");
  const changes = (types: string): boolean =>
    namesOf(code, withAliases(code, types)).some((name) => isChanged(statements, name));
  return changes(FIXED) && !changes(WORD);
}

/** The same for a compiled ring, with the headers and modules of its own. */
export function hasFixedWidthCounters({ native, code, inputs = [], path }: RingSource): boolean {
  if (!native) return false;
  const others = inputs.filter((file) => file !== path && OWN_SOURCE.test(file));
  return countsInFixedWidth([code, ...others.map((file) => readFileSync(file, "utf8"))].join("\n"));
}
