import type { ModuleExports } from "../../harness/load/evaluate.js";
import { readTextFile } from "../../harness/text-file.js";
import type { RingSource } from "../../spec/stage.js";
import { memberOf, membersOf } from "./names.js";
import { type ImportedName, mentions } from "./plan.js";

/** Names that an adapter's own code uses, or that are no names, and so no import may have. */
const TAKEN =
  /^(default|delete|new|ring|handle|capacity|channels?|consumers|value|source|target|index|count|requested|before|got|plane|imported|defineAdapter)$/;

const PRIVATE_MEMBER = /(?:^|[{};(,])\s*(?:private|protected) +(?:(?:readonly|async|override|get) +)*(\w+)([(<])?/gm;

const PUBLIC_METHOD = /(?:^|[{};])\s*(?:(?:public|async|override|get) +)*(\w+)[(<]/gm;

/** A name that is private in one class and public in another counts as public, so that no member goes unnamed. */
function privateMembersIn(files: readonly string[]): Set<string> {
  const matches = (pattern: RegExp): RegExpExecArray[] => files.flatMap((text) => [...text.matchAll(pattern)]);
  const open = new Set(matches(PUBLIC_METHOD).map(([, name]) => name));
  const hidden = matches(PRIVATE_MEMBER).filter(([, name]) => !open.has(name));
  return new Set(hidden.map(([, name, opening]) => (opening ? `${name}(` : name)));
}

export type AnyFunction = (...values: unknown[]) => unknown;

/** Whether a function is to be called with `new`. */
export function isClass(value: AnyFunction): boolean {
  if (value.prototype === undefined) return false;
  return (
    membersOf(value.prototype).length > 0 || /^[A-Z]/.test(value.name) || /^class\b|\bthis\.\w+ =/.test(String(value))
  );
}

function nameForDefault(main: unknown, taken: readonly string[]): string {
  if (typeof main !== "function") return "library";
  // A bundler may have numbered the name, or made it up.
  const own = String(main.name).replace(/^_+|\d+$/g, "");
  const isUsable =
    /^[a-z]\w{2,}$/i.test(own) && !/default$|^exports$/.test(own) && !TAKEN.test(own) && !(own in globalThis);
  const names = [...(isUsable ? [own] : []), isClass(main as AnyFunction) ? "Ring" : "makeRing", "DefaultExport"];
  return names.find((name) => !taken.includes(name)) as string;
}

/** A ring's module, loaded. Guesses are run against it as source text, so that what gets written is what was tried. */
export class RingModule {
  readonly imports: ImportedName[];
  /** The exported functions, and the functions on exported classes and objects, as expressions. */
  readonly functions: ReadonlyMap<string, AnyFunction>;
  /** The expression for the default export. */
  readonly main: string | undefined;
  /** The members that its TypeScript keeps private: `name` for a field, and `name(` for a method. */
  readonly privateMembers: ReadonlySet<string>;
  readonly #files: readonly string[];
  readonly #values = new Map<string, unknown>();
  readonly #compiled = new Map<string, AnyFunction>();

  constructor(
    exports: ModuleExports,
    readonly source: RingSource,
  ) {
    this.#files = (source.inputs ?? []).map((file) => readTextFile(file));
    this.privateMembers = privateMembersIn(this.#files);
    const isWhole = memberOf(exports.default, "__esModule") === true && typeof exports.default !== "function";
    const main = isWhole ? memberOf(exports.default, "default") : exports.default;
    // Node finds only some of the names of a CommonJS module, so what hangs on the default export is reached through it.
    const hangsOnMain = (name: string): boolean => typeof main === "function" && memberOf(main, name) === exports[name];
    const named = Object.keys(exports).filter((name) => /^[a-z$][\w$]*$/i.test(name) && !hangsOnMain(name));
    this.imports = named
      .filter((name) => name !== "default")
      .map((name) => ({ local: TAKEN.test(name) ? `${name}Of` : name, exported: name }));
    for (const { local, exported } of this.imports) this.#values.set(local, exports[exported]);

    this.main = [...this.#values.keys()].find((local) => main !== undefined && this.#values.get(local) === main);
    const isCovered = typeof main !== "function" && membersOf(main).every((name) => named.includes(name));
    if (this.main === undefined && !isCovered) {
      this.main = nameForDefault(main, [...this.#values.keys()]);
      this.imports.push({ local: this.main, exported: "default", isWrapped: isWhole || exports.__esModule === true });
      this.#values.set(this.main, main);
    }
    const paths = [...this.#values].flatMap(([name, value]): [string, unknown][] => [
      [name, value],
      ...membersOf(value).map((key): [string, unknown] => [`${name}.${key}`, memberOf(value, key)]),
    ]);
    this.functions = new Map(
      paths.filter(
        (entry): entry is [string, AnyFunction] => typeof entry[1] === "function" && !entry[0].endsWith(".default"),
      ),
    );
  }

  /** Whether the module exports this value, by itself or on a class or an object. */
  exposes(value: unknown): boolean {
    const isOn = (owner: unknown): boolean => membersOf(owner).some((key) => memberOf(owner, key) === value);
    return [...this.#values.values()].some((exported) => exported === value || isOn(exported));
  }

  /** Whether the module's code has this in it. That spares trying what it cannot be. */
  has(pattern: RegExp): boolean {
    return pattern.test(this.source.code);
  }

  /** The same for its files, comments included. */
  says(pattern: RegExp): boolean {
    return this.#files.some((text) => pattern.test(text));
  }

  evaluate(code: string, locals: Readonly<Record<string, unknown>>): unknown {
    const text = `(${Object.keys(locals)}) => (${code})`;
    let compiled = this.#compiled.get(text);
    if (!compiled) {
      const used = [...this.#values.keys()].filter((name) => code.includes(name) && mentions(code, name));
      compiled = new Function(...used, `return ${text}`)(...used.map((name) => this.#values.get(name))) as AnyFunction;
      this.#compiled.set(text, compiled);
    }
    return compiled(...Object.values(locals));
  }
}
