import { basename } from "node:path";
import { isStandardLibrary } from "../source-lines.js";
import { unescapedPath } from "./compile-c.js";

/** In instrumented code every atomic access and fence is a call, so these can only have come another way. */
const ORDERS_MEMORY = /^(lock\b|[mls]fence\b|v?movnt|xchg\w*\s.*\()/;
const TOUCHES_MEMORY = /^(?!lea|prefetch|nop).*\(%|^(syscall|call|rep\w*\W+(movs|stos)|movs[bwlq]\b|stos)/;

/** The first assembly that reaches memory behind the instrumentation's back. Completes "the ring …". */
export function unreportedAssembly(assembly: string): string | undefined {
  const files = new Map<string, string>();
  let where = "";
  let isInline = false;
  for (const line of assembly.split("\n").map((text) => text.trim())) {
    const [, fileNumber, path] = /^\.file\s+(\d+) .*"((?:\\.|[^"\\])*)"(?: md5 .*)?$/.exec(line) ?? [];
    if (path) files.set(fileNumber, unescapedPath(path));
    const [, number, row] = /^\.loc\s+(\d+) (\d+)/.exec(line) ?? [];
    const file = files.get(number);
    if (file && row !== "0" && !isStandardLibrary(file)) where = ` at ${basename(file)}:${row}`;
    if (/^#(NO_)?APP/.test(line)) isInline = line.startsWith("#APP");
    if (/^[.#]/.test(line)) continue;
    const isUnseen = (text: string): boolean => ORDERS_MEMORY.test(text) || (isInline && TOUCHES_MEMORY.test(text));
    if (line.split(/\s*;\s*/).some(isUnseen)) {
      const kind = isInline ? "inline assembly" : "an intrinsic";
      return `uses ${kind}${where} (${line.replace(/\s+/g, " ")}), whose effect on memory cannot be seen`;
    }
  }
  return undefined;
}

/** Leaves out the functions that the linker dropped: a crate holds much that an adapter never calls. */
export function withOnly(kept: ReadonlySet<string>, assembly: string): string {
  let isDropped = false;
  const lines = assembly.split("\n").filter((line) => {
    const [, name] = /^\s*\.type\s+([\w.$]+),\s*@function/.exec(line) ?? [];
    if (name) isDropped = !kept.has(name);
    return !isDropped || /^\s*\.file/.test(line);
  });
  return lines.join("\n");
}

function captured(assemblies: readonly string[], pattern: RegExp): Set<string> {
  return new Set(assemblies.flatMap((text) => [...text.matchAll(pattern)].map(([, name]) => name)));
}

export function adapterFunctionsIn(assemblies: readonly string[]): string[] {
  return [...captured(assemblies, /^\s*\.globl\s+(ringkit_\w+)/gm)];
}

/** The functions that are called there and defined elsewhere. */
export function importsOf(assemblies: readonly string[]): string[] {
  const defined = captured(assemblies, /^\s*(?:\.set\s+)?([\w.$]+)(?::|,| =)/gm);
  return [...captured(assemblies, /([\w.$]+)@(?:PLT|GOTPCREL)/g)].filter((name) => !defined.has(name));
}
