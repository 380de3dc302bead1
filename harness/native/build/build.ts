import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../../spec/errors.js";
import type { RingSource } from "../../../spec/stage.js";
import { didYouMean } from "../../suggest.js";
import { findKoffi } from "../bindings.js";
import { CARGO_MANIFEST, type NativeLanguage } from "../languages.js";
import { ADAPTER_FUNCTIONS } from "../mailbox.js";
import { cached } from "./cache.js";
import { compileC } from "./compile-c.js";
import { compileCargo, compileRust } from "./compile-rust.js";
import type { CompiledAdapter } from "./compiled.js";
import { type LinkedAdapter, link } from "./link.js";
import { buildRuntime } from "./runtime.js";
import { allFinished, cCompiler, cppCompiler, rustCompiler, versionOf, wordsOf } from "./tools.js";

const SETTINGS = ["CC", "CXX", "RUSTC", "CFLAGS", "CXXFLAGS", "RUSTFLAGS", "LDFLAGS"];
const SEARCH_PATHS = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH"];
const REQUIRED = [["traits"], ["create"], ["push", "write"], ["pop", "read"]];
const HOW_TO_EXPORT: Readonly<Record<NativeLanguage, string>> = {
  c: "It must not be static or inline.",
  "c++": 'It must be extern "C".',
  rust: 'It must be #[no_mangle] pub extern "C".',
  cargo: 'It must be #[no_mangle] pub extern "C", in the package\'s library.',
};
const HERE = fileURLToPath(new URL(".", import.meta.url));

function refuseOtherSystems(): void {
  if (process.platform === "linux" && process.arch === "x64") return;
  throw new InputError(
    `Rings in C, C++ and Rust can be checked only on Linux x64 so far, and this is ${process.platform} ${process.arch}. A container or a CI job will do: the memory orders of other processors are checked there too.`,
  );
}

function checkFunctions(path: string, language: NativeLanguage, functions: readonly string[]): void {
  const missing = REQUIRED.map((names) => names.map((name) => `ringkit_${name}`)).find(
    (names) => !names.some((name) => functions.includes(name)),
  );
  if (!missing) return;
  const unknown = functions.filter((name) => !ADAPTER_FUNCTIONS.some((known) => name === `ringkit_${known}`));
  const misspelt = unknown.find((name) => didYouMean(name, missing));
  const advice = misspelt
    ? `It has ${misspelt}.${didYouMean(misspelt, missing)}`
    : `${HOW_TO_EXPORT[language]}${functions.length === 0 ? " If this is the ring itself, ringkit init writes its adapter." : ""}`;
  throw new InputError(`${relative(".", path)} has no function ${missing.join(" or ")}. ${advice}`);
}

/** The objects, sources and libraries that LDFLAGS names. */
function linkedFiles(): string[] {
  const words = wordsOf("LDFLAGS");
  const values = (flag: string): string[] => words.filter((word) => word.startsWith(flag)).map((word) => word.slice(2));
  const libraries = values("-L").flatMap((folder) =>
    values("-l").flatMap((name) => [join(folder, `lib${name}.a`), join(folder, `lib${name}.so`)]),
  );
  return [...words, ...libraries]
    .map((word) => resolve(word))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
}

function compile(file: string, language: NativeLanguage, folder: string): Promise<CompiledAdapter> {
  if (language === "cargo") return compileCargo(file, folder);
  if (language === "rust") return compileRust(file, folder);
  return compileC(file, language === "c" ? cCompiler() : cppCompiler(), language === "c++", folder);
}

/** Compiles a native adapter, or finds it in the cache. It runs none of it. What is wrong is an `InputError`. */
export async function buildNativeRing(given: string, language: NativeLanguage): Promise<RingSource> {
  refuseOtherSystems();
  const koffi = findKoffi();
  const path = resolve(basename(given) === CARGO_MANIFEST ? dirname(given) : given);
  const file = language === "cargo" ? join(path, CARGO_MANIFEST) : path;
  const linker = language === "c++" ? cppCompiler() : cCompiler();
  const versions = await allFinished(
    [linker, ...(language === "rust" || language === "cargo" ? [rustCompiler()] : [])].map(versionOf),
  );
  const runtime = await buildRuntime(linker);
  const settings = [...SETTINGS, ...SEARCH_PATHS].map((name) => process.env[name] ?? "");
  const recipe = readdirSync(HERE)
    .filter((name) => /(?<!\.test|\.d)\.[jt]s$/.test(name))
    .map((name) => readFileSync(join(HERE, name), "utf8"));
  const key = [file, versions, runtime, settings, settings.some(Boolean) && process.cwd(), recipe];
  const { result: native, inputs } = await cached<LinkedAdapter>(key, async (folder) => {
    const compiled = await compile(file, language, folder);
    const result = await link(compiled, runtime, linker, folder);
    for (const name of readdirSync(folder)) if (!name.endsWith(".so")) rmSync(join(folder, name), { recursive: true });
    return { result, inputs: [...compiled.inputs, ...linkedFiles()] };
  });
  checkFunctions(path, language, native.functions);
  const own = inputs.filter((input) => /\.(c|cc|cpp|cxx|h|hh|hpp|rs)$/.test(input) && input.startsWith(dirname(file)));
  const code = own.map((input) => readFileSync(input, "utf8")).join("\n");
  return { path, code, map: "", isAsync: false, inputs, native: { ...native, koffi } };
}
