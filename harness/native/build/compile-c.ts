import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { withArraysChecked } from "./array-bounds.js";
import { withBarriers } from "./barriers.js";
import { LINE_MARKER, unescapedPath } from "./c-text.js";
import { digestOf } from "./cache.js";
import { type CompiledAdapter, REPORT_EVERY_READ, type ResolvedAdapter } from "./compiled.js";
import { withProbes } from "./probes.js";
import { withStdArraysChecked } from "./std-array.js";
import { allFinished, type BuildTool, runTool, versionOf, wordsOf } from "./tools.js";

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
const ONLY_CLANG = ["-fsanitize=array-bounds", "-mllvm", REPORT_EVERY_READ];
/** Without `strict`, gcc takes any array at the end of a struct for a flexible one. */
const ONLY_GCC = ["-fsanitize=bounds-strict", "-mstringop-strategy=libcall"];

function optingOut(preprocessed: string): string | undefined {
  const at = preprocessed.search(OPTS_OUT);
  if (at < 0) return undefined;
  const marker = [...preprocessed.slice(0, at).matchAll(LINE_MARKER)].at(-1) as RegExpExecArray;
  const line = Number(marker[1]) + preprocessed.slice(marker.index, at).split("\n").length - 2;
  return `turns the instrumentation off for a function (${basename(unescapedPath(marker[2]))}:${line})`;
}

function filesNamedIn(preprocessed: string): string[] {
  const named = new Set([...preprocessed.matchAll(LINE_MARKER)].map(([, , path]) => path));
  const paths = [...named].filter((path) => !path.endsWith("//")).map((path) => resolve(unescapedPath(path)));
  return [...new Set(paths.filter((path) => existsSync(path)))];
}

/**
 * The source is preprocessed without the sanitizer, so that what is checked is the code that its users get. That is
 * done at every check, since only the preprocessor knows which file a name means today.
 */
export async function resolveC(file: string, compiler: BuildTool, isCpp: boolean): Promise<ResolvedAdapter> {
  const flags = ["-O2", ...(isCpp ? ["-std=gnu++20"] : []), ...wordsOf(isCpp ? "CXXFLAGS" : "CFLAGS"), ...ALWAYS];
  const preprocessed = await runTool(compiler, [...flags, "-E", file], { encoding: "latin1" });

  async function compile(folder: string): Promise<CompiledAdapter> {
    const isClang = /clang/i.test(await versionOf(compiler));
    const compileText = async (text: string, name: string, args: readonly string[]): Promise<string> => {
      const source = join(folder, `${name}.${isCpp ? "ii" : "i"}`);
      writeFileSync(source, text, "latin1");
      await runTool(compiler, [...flags, ...args, source, "-o", join(folder, name)]);
      return join(folder, name);
    };
    const instrumented = join(folder, "instrumented.o");
    const instrument = async (): Promise<string> => {
      const args = [...INSTRUMENTED, ...(isClang ? ONLY_CLANG : ONLY_GCC)];
      const edited = withStdArraysChecked(withBarriers(preprocessed));
      const withArrays = withArraysChecked(edited, isCpp);
      const path = await compileText(withArrays, "ring.s", args).catch((error) =>
        withArrays === edited ? Promise.reject(error) : compileText(edited, "ring.s", args),
      );
      const assembly = readFileSync(path, "latin1");
      writeFileSync(path, withProbes(assembly), "latin1");
      await runTool(compiler, ["-c", path, "-o", instrumented]);
      return assembly;
    };
    // The unedited source is first, so that an error in it is the one shown.
    const [optimised, assembly] = await allFinished([
      compileText(preprocessed, "optimised.o", ["-gdwarf-4", "-g1", "-c"]),
      instrument(),
    ]);
    return {
      assemblies: [assembly],
      instrumented: [instrumented],
      optimised,
      inputs: filesNamedIn(preprocessed),
      unobservable: optingOut(preprocessed),
    };
  }

  return { key: digestOf([preprocessed]), compile };
}
