import { C_TYPES, RUST_TYPES } from "../../harness/native/languages.js";
import { NUMERIC_ELEMENTS, type NumericElement } from "../../spec/elements.js";

export type NativePart = "create" | "destroy" | "put" | "take";

/** What reading a ring's source suggests. Nothing is run, so each is only a hint. */
export interface NativeHints {
  /** For each part of an adapter, the declarations whose names suggest it. */
  readonly declarations: Readonly<Record<NativePart, readonly string[]>>;
  readonly element: NumericElement;
}

const WORDS: Readonly<Record<NativePart, readonly string[]>> = {
  create: ["new", "create", "init", "alloc", "make", "with", "open"],
  destroy: ["free", "destroy", "delete", "deinit", "dispose"],
  put: ["push", "put", "write", "enqueue", "send", "insert", "add", "offer", "produce", "emplace"],
  take: ["pop", "get", "read", "dequeue", "recv", "receive", "take", "remove", "poll", "consume"],
};
const MOST_HINTS = 4;
const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;
const IN_RUST = /\bfn\s+(\w+)[^({;]*\([^{;]*/g;
/** A type, a name and its parameters, where a statement or a member begins. */
const IN_C =
  /(?<=^|[;{}:])[ \t]*(?!return\b|else\b)[A-Za-z_][\w:<>, \t]*[ \t*&]+(\w+)[ \t]*\([^(){};]*\)(?=[\w\s]*[;{:])/gm;

function wordsIn(name: string): string[] {
  return name.split(/_|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
}

export function withoutComments(text: string): string {
  return text.replace(COMMENT, " ");
}

export function hintsIn(code: string, isRust: boolean): NativeHints {
  const found = [...code.matchAll(isRust ? IN_RUST : IN_C)].map(([text, name]) => ({
    name,
    text: text.trim().replace(/\s+/g, " "),
  }));
  const types = [...code.matchAll(/\b(?:class|struct)\s+(\w+)/g)].map(([, name]) => name);
  const suggests = (part: NativePart, name: string): boolean =>
    wordsIn(name).some((word) => WORDS[part].includes(word)) || (part === "create" && types.includes(name));
  const of = (part: NativePart): string[] =>
    [...new Set(found.filter(({ name }) => suggests(part, name)).map(({ text }) => text))].slice(0, MOST_HINTS);
  const declarations = { create: of("create"), destroy: of("destroy"), put: of("put"), take: of("take") };
  // The first parameter of a known type is taken for the element. A generic ring has none, and takes any.
  const parameters = declarations.put.flatMap(
    (text) => text.slice(text.indexOf("("), text.lastIndexOf(")")).match(/\w+/g) ?? [],
  );
  const names = isRust ? RUST_TYPES : C_TYPES;
  const bytes = declarations.put.some((text) => /\b(char|void)\b[^,(]*\*[^,)]*,/.test(text.slice(text.indexOf("("))));
  const [element = bytes ? "uint8" : "int32"] = parameters.flatMap((word) =>
    NUMERIC_ELEMENTS.filter((each) => names[each] === word),
  );
  return { declarations, element };
}
