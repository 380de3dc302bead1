import { existsSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { type CompiledAdapter, REPORT_EVERY_READ } from "./compiled.js";
import { allFinished, type BuildTool, runTool, versionOf, wordsOf } from "./tools.js";

const LINE_MARKER = /^# (\d+) "((?:\\.|[^"\\])*)"/gm;
const OPTS_OUT =
  /\b(?:__)?(?:no_sanitize(?:__)?\s*\([^)]*"thread"|no_sanitize_thread|disable_sanitizer_instrumentation)/;
const ALWAYS = ["-w", "-fPIC", "-pthread", "-fno-lto", "-fvisibility=default", "-U_FORTIFY_SOURCE"];
/** Copies stay calls, which the runtime sees, and every function stays on the stack, where its line is found. */
const INSTRUMENTED = [
  "-O1",
  "-gdwarf-4",
  "-fsanitize=thread",
  "-ffunction-sections",
  "-fno-builtin",
  "-fno-optimize-sibling-calls",
  "-S",
];
const ONLY_CLANG = ["-mllvm", REPORT_EVERY_READ];
const ONLY_GCC = ["-mstringop-strategy=libcall"];

/** A path as C writes it in a string, with escapes for quotes and for the bytes of other alphabets. */
export function unescapedPath(text: string): string {
  const bytes = text.replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
    code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : code,
  );
  return Buffer.from(bytes, "latin1").toString();
}

function optingOut(preprocessed: string): string | undefined {
  const at = preprocessed.search(OPTS_OUT);
  if (at < 0) return undefined;
  const marker = [...preprocessed.slice(0, at).matchAll(LINE_MARKER)].at(-1) as RegExpExecArray;
  const line = Number(marker[1]) + preprocessed.slice(marker.index, at).split("\n").length - 2;
  return `turns the instrumentation off for a function (${basename(unescapedPath(marker[2]))}:${line})`;
}

/** The source is preprocessed without the sanitizer, so that what is checked is the code that its users get. */
export async function compileC(
  file: string,
  compiler: BuildTool,
  isCpp: boolean,
  folder: string,
): Promise<CompiledAdapter> {
  const isClang = /clang/i.test(await versionOf(compiler));
  const flags = ["-O2", ...(isCpp ? ["-std=gnu++20"] : []), ...wordsOf(isCpp ? "CXXFLAGS" : "CFLAGS"), ...ALWAYS];
  const compile = (...args: string[]): Promise<string> => runTool(compiler, [...flags, ...args]);
  const [source, assembly, instrumented, optimised] = [
    isCpp ? "ring.ii" : "ring.i",
    "ring.s",
    "instrumented.o",
    "optimised.o",
  ].map((name) => join(folder, name));
  await compile("-E", file, "-o", source);
  await allFinished([
    compile(...INSTRUMENTED, ...(isClang ? ONLY_CLANG : ONLY_GCC), source, "-o", assembly).then(() =>
      runTool(compiler, ["-c", assembly, "-o", instrumented]),
    ),
    compile("-gdwarf-4", "-g1", "-c", source, "-o", optimised),
  ]);
  const preprocessed = readFileSync(source, "latin1");
  const named = new Set([...preprocessed.matchAll(LINE_MARKER)].map(([, , path]) => path));
  const paths = [...named].filter((path) => !path.endsWith("//")).map((path) => resolve(unescapedPath(path)));
  return {
    instrumented,
    optimised,
    assemblies: [readFileSync(assembly, "latin1")],
    inputs: [...new Set(paths.filter((path) => existsSync(path)))],
    unobservable: optingOut(preprocessed),
  };
}
