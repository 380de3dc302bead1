import { existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../../spec/errors.js";
import type { RingSource } from "../../../spec/stage.js";
import { didYouMean } from "../../suggest.js";
import { findKoffi } from "../bindings.js";
import { CARGO_MANIFEST, type NativeLanguage } from "../languages.js";
import { ADAPTER_FUNCTIONS } from "../mailbox.js";
import { cached } from "./cache.js";
import { resolveC } from "./compile-c.js";
import { resolveCargo } from "./compile-cargo.js";
import { resolveRust } from "./compile-rust.js";
import type { ResolvedAdapter } from "./compiled.js";
import { type LinkedAdapter, link } from "./link.js";
import { buildRuntime } from "./runtime.js";
import { allFinished, cCompiler, cppCompiler, rustCompiler, versionOf, wordsOf } from "./tools.js";

const SETTINGS = ["CC", "CXX", "RUSTC", "CFLAGS", "CXXFLAGS", "RUSTFLAGS", "LDFLAGS"];
const SEARCH_PATHS = ["CPATH", "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH", "LIBRARY_PATH"];
const LIBRARY_FOLDERS = ["/usr/local/lib", "/usr/lib/x86_64-linux-gnu", "/usr/lib64", "/usr/lib"];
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

/** The objects, sources, libraries and files of more flags that the settings name. */
function filesInSettings(): string[] {
  const words = SETTINGS.flatMap(wordsOf).flatMap((word) => (word.startsWith("-Wl,") ? word.split(",") : [word]));
  const values = (flag: string): string[] =>
    words.flatMap((word, at) => (word.startsWith(flag) ? [word.slice(2) || (words[at + 1] ?? "")] : []));
  const folders = [...values("-L"), ...(process.env.LIBRARY_PATH?.split(":") ?? []), ...LIBRARY_FOLDERS];
  const names = values("-l").flatMap((name) =>
    name.startsWith(":") ? [name.slice(1)] : [`lib${name}.a`, `lib${name}.so`],
  );
  const paths = [
    ...words.map((word) => word.replace(/^@/, "")),
    ...folders.flatMap((folder) => names.map((name) => join(folder, name))),
  ];
  return paths.map((path) => resolve(path)).filter((path) => existsSync(path) && statSync(path).isFile());
}

function resolveAdapter(file: string, language: NativeLanguage): Promise<ResolvedAdapter> {
  if (language === "cargo") return resolveCargo(file);
  if (language === "rust") return resolveRust(file);
  return resolveC(file, language === "c" ? cCompiler() : cppCompiler(), language === "c++");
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
  const [adapter, runtime] = await allFinished([resolveAdapter(file, language), buildRuntime(linker)]);
  const named = filesInSettings();
  const settings = [...SETTINGS, ...SEARCH_PATHS].map((name) => process.env[name] ?? "");
  const recipe = readdirSync(HERE)
    .filter((name) => /(?<!\.test|\.d)\.[jt]s$/.test(name))
    .map((name) => readFileSync(join(HERE, name), "utf8"));
  const key = [file, adapter.key, versions, runtime, settings, named, settings.some(Boolean) && process.cwd(), recipe];
  const { result: native, inputs } = await cached<LinkedAdapter>(key, async (folder) => {
    const compiled = await adapter.compile(folder);
    const result = await link(compiled, runtime, linker, folder);
    for (const name of readdirSync(folder)) if (!name.endsWith(".so")) rmSync(join(folder, name), { recursive: true });
    const { influences, variables } = compiled;
    return { result, inputs: [...compiled.inputs, ...named], influences, variables };
  });
  checkFunctions(path, language, native.functions);
  const own = inputs.filter((input) => /\.(c|cc|cpp|cxx|h|hh|hpp|rs)$/.test(input) && input.startsWith(dirname(file)));
  const code = own.map((input) => readFileSync(input, "utf8")).join("\n");
  return { path, code, map: "", isAsync: false, inputs, native: { ...native, koffi } };
}
