import { existsSync } from "node:fs";
import { dirname, extname, relative, resolve, sep } from "node:path";
import { readTextFile } from "../../harness/text-file.js";
import { InputError } from "../../spec/errors.js";
import type { WrittenAdapter } from "../init/adapt.js";
import { hintsIn, withoutComments } from "./declarations.js";
import { renderC, renderRust } from "./render.js";

/** The adapter to fill in, for a ring in C, C++ or Rust. */
export interface NativeTemplate {
  readonly usualPath: string;
  /** Those that its file may have. */
  readonly endings: readonly string[];
  write(out: string): WrittenAdapter;
}

const CPP_SOURCES = [".cpp", ".cc", ".cxx"];
const CPP_HEADERS = [".hpp", ".hh", ".hxx"];
const ONLY_IN_CPP = /\b(template\s*<|class\s+\w+\s*[{:]|namespace\s+\w+|std::)/;

/** A header comes with the source beside it, since only what the adapter includes is instrumented. */
function sourcesOf(file: string): string[] {
  const ending = extname(file);
  const isHeader = ending === ".h" || CPP_HEADERS.includes(ending);
  const beside = isHeader ? [".c", ...CPP_SOURCES].map((other) => file.slice(0, -ending.length) + other) : [];
  const source = beside.find((path) => existsSync(path));
  if (!source) return [file];
  // A header with no guard cannot be included twice.
  const name = file.slice(file.lastIndexOf(sep) + 1);
  return readTextFile(source).includes(`${name}"`) ? [source] : [file, source];
}

/** A path with a double quote goes in angle brackets, in which it has to be absolute. */
function includePath(source: string, out: string): string {
  const path = relative(dirname(out), source).split(sep).join("/");
  return path.includes('"') ? resolve(source) : path;
}

/** None for a target of any other language. */
export function nativeTemplateFor(file: string): NativeTemplate | undefined {
  const ending = extname(file);
  if (![".h", ".c", ".rs", ...CPP_HEADERS, ...CPP_SOURCES].includes(ending)) return undefined;
  const code = withoutComments(readTextFile(file));
  if (/\bringkit_create\b/.test(code))
    throw new InputError(`${file}: this is an adapter already. Give it to ringkit check.`);
  const sources = sourcesOf(file);
  const isRust = ending === ".rs";
  const isCpp =
    sources.some((source) => ![".h", ".c"].includes(extname(source))) ||
    CPP_HEADERS.includes(ending) ||
    ONLY_IN_CPP.test(code);
  const endings = isRust ? [".rs"] : isCpp ? CPP_SOURCES : [".c"];
  const hints = hintsIn(code, isRust);
  return {
    usualPath: `${file.slice(0, -ending.length)}.adapter${endings[0]}`,
    endings,
    write(out) {
      const paths = sources.map((source) => includePath(source, out));
      const text = isRust ? renderRust(paths[0], hints) : renderC(paths, hints, isCpp);
      return { text, guesses: [], obstacle: "native code is read, but not tried" };
    },
  };
}
