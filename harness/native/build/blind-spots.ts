import { calledIn, importsOf, withOnly } from "./assembly.js";
import { ALLOCATING, HARMLESS, LASTING } from "./library-functions.js";
import { demangler, runTool, symbolReader } from "./tools.js";

/** A function that the ring is linked to, and that is neither wrapped nor harmless. */
export interface UnseenFunction {
  readonly symbol: string;
  readonly name: string;
  /** It counts even where only the making of the ring reaches it. */
  readonly isLasting: boolean;
}

interface LinkedSymbol {
  readonly type: string;
  /** For what comes from a shared library, the version that is asked for. */
  readonly version: string;
}

const OF_THE_RUNTIME = /^(__tsan_|__ubsan_handle_out_of_bounds|ringkit_|_GLOBAL_OFFSET_TABLE_)/;
const OF_THE_LANGUAGE = /^(__|_Unwind|rust_|_GLOBAL|_R|_ZN.*17h[0-9a-f]{16}E|(pthread_)?at(exit|fork))/;
const OF_THE_SYSTEM = /^(GLIBC|GCC|CXXABI|LIBATOMIC)/;
/** Parts of the C++ library that hand out no memory of their own. */
const ALLOCATES_NOTHING = /__throw_|ios_base4Init|condition_variable|terminate|^_ZT[IVS]|^_ZSt7nothrow/;

async function symbolsOf(library: string): Promise<Map<string, LinkedSymbol>> {
  const table = await runTool(symbolReader(), ["--syms", "--wide", library]);
  const rows = [...table.matchAll(/^ *\d+: \w+ +\w+ (\w+) +\w+ +\w+ +\w+ ([^@\s]+)@*(\S*)/gm)];
  // The dynamic symbols come first, and only they always have their versions.
  return new Map(rows.reverse().map(([, type, symbol, version]) => [symbol, { type, version }]));
}

/** Without the hashes that Rust adds. */
async function readableNames(symbols: readonly string[]): Promise<string[]> {
  if (!symbols.some((symbol) => /^_[ZR]/.test(symbol))) return [...symbols];
  const names = await runTool(demangler(), symbols);
  return names.replace(/\[[0-9a-f]{8,}\]|::h[0-9a-f]{16}$/gm, "").split("\n");
}

/**
 * What an instrumented library imports that the runtime is not told of.
 *
 * @param replaced The functions that the runtime stands in for.
 */
export async function findBlindSpots(
  assemblies: readonly string[],
  library: string,
  replaced: readonly string[],
): Promise<{ mayHoldForeignMemory: boolean; unseen: UnseenFunction[] }> {
  const symbols = await symbolsOf(library);
  // A library that has lost its symbols does not tell which functions the linker dropped.
  const hasSymbols = symbols.has("ringkit_glue");
  const kept = new Set(symbols.keys());
  const linked = hasSymbols ? assemblies.map((text) => withOnly(kept, text)) : assemblies;
  const imports = importsOf(linked).filter(
    (symbol) => !replaced.includes(symbol) && !OF_THE_RUNTIME.test(symbol) && (kept.has(symbol) || !hasSymbols),
  );
  const called = calledIn(linked);
  const versionOf = (symbol: string): string => symbols.get(symbol)?.version ?? "";
  const isForeign = (symbol: string): boolean =>
    !OF_THE_SYSTEM.test(versionOf(symbol)) && !OF_THE_LANGUAGE.test(symbol);
  const allocates = (symbol: string): boolean =>
    ALLOCATING.test(symbol) || (versionOf(symbol).startsWith("GLIBCXX") && !ALLOCATES_NOTHING.test(symbol));
  const functions = imports.filter((symbol) => called.has(symbol) || /FUNC/.test(symbols.get(symbol)?.type ?? ""));
  const names = await readableNames(functions);
  return {
    mayHoldForeignMemory: imports.some((symbol) => isForeign(symbol) || allocates(symbol)),
    unseen: functions.flatMap((symbol, index) => {
      const name = names[index];
      return HARMLESS.test(name) && !isForeign(symbol)
        ? []
        : [{ symbol, name, isLasting: isForeign(symbol) || LASTING.test(name) }];
    }),
  };
}
