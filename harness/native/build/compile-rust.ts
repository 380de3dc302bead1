import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { type CompiledAdapter, REPORT_EVERY_READ, type ResolvedAdapter } from "./compiled.js";
import { withProbes } from "./probes.js";
import { allFinished, runTool, rustCompiler, wordsOf } from "./tools.js";

const ALWAYS = ["-Cpanic=abort", "-Cdebuginfo=1", "-Ccodegen-units=1", "-Awarnings"];
/** LLVM's passes are asked for by name, since `-Zsanitizer` would also set `cfg(sanitize)`, which code can test. */
export const INSTRUMENTED_RUST = [
  ...ALWAYS,
  "-Copt-level=1",
  "-Coverflow-checks=on",
  "-Cpasses=tsan-module function(tsan)",
  "-Cllvm-args=-force-attribute=sanitize_thread",
  `-Cllvm-args=${REPORT_EVERY_READ}`,
  // A generic function that the standard library has compiled already would come without instrumentation.
  "-Zshare-generics=no",
  "--emit=asm",
];
export const OPTIMISED_RUST = ALWAYS;
/** Lets a stable compiler take the flags that begin with `-Z`. */
const UNSTABLE = { RUSTC_BOOTSTRAP: "1" };
/** These are large, and the compiler's version stands for them. */
const OF_THE_TOOLCHAIN = /\/rustlib\/.*\.(rlib|rmeta|so)$/;

export function filesIn(folder: string, ending: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
}

/** The files and the environment variables that a file of dependencies names. */
export function dependenciesIn(text: string): { files: string[]; variables: string[] } {
  const [rule] = text.split("\n");
  const words = rule.slice(rule.indexOf(": ") + 2).match(/(?:\\ |\S)+/g) ?? [];
  return {
    files: words.map((word) => resolve(word.replaceAll("\\ ", " "))),
    variables: [...text.matchAll(/^# env-dep:([^=\n]+)/gm)].map(([, name]) => name),
  };
}

/** Adds probes to each crate's assembly in a folder. rustc assembles them: the system's assembler may be too old. */
export async function assembleCrates(
  folder: string,
  cwd?: string,
): Promise<Pick<CompiledAdapter, "assemblies" | "instrumented">> {
  const [assemblies, instrumented]: string[][] = [[], []];
  for (const file of filesIn(folder, ".s")) {
    const assembly = readFileSync(file, "latin1");
    writeFileSync(file, withProbes(assembly), "latin1");
    const text = `include_str!("${basename(file)}")`;
    writeFileSync(`${file}.rs`, `#![no_std]\ncore::arch::global_asm!(${text}, options(att_syntax, raw));\n`);
    const crate = ["--crate-name=probed", "--crate-type=lib", "--edition=2021"];
    await runTool(rustCompiler(), [...crate, "--emit=obj", "-o", `${file}.o`, `${file}.rs`], { cwd });
    assemblies.push(assembly);
    instrumented.push(`${file}.o`);
  }
  return { assemblies, instrumented };
}

/** rustc lists the crate's files at every check, since only it knows which file a module means today. */
export async function resolveRust(file: string): Promise<ResolvedAdapter> {
  const given = wordsOf("RUSTFLAGS");
  const hasEdition = given.some((flag) => flag.startsWith("--edition"));
  const crate = ["--crate-name=ring", "--crate-type=staticlib", ...(hasEdition ? [] : ["--edition=2021"]), file];
  const rustc = (...args: string[]): Promise<string> => runTool(rustCompiler(), [...crate, ...args], { env: UNSTABLE });
  const scratch = mkdtempSync(join(tmpdir(), "ringkit-"));
  const list = join(scratch, "ring.d");
  const { files, variables } = await rustc(
    "-Copt-level=3",
    ...given,
    ...ALWAYS,
    "-Zbinary-dep-depinfo",
    `--emit=dep-info=${list}`,
  )
    .then(() => dependenciesIn(readFileSync(list, "utf8")))
    .finally(() => rmSync(scratch, { recursive: true }));
  const inputs = files.filter((path) => !OF_THE_TOOLCHAIN.test(path));

  async function compile(folder: string): Promise<CompiledAdapter> {
    const build = async (name: string, flags: readonly string[]): Promise<string> => {
      mkdirSync(join(folder, name));
      await rustc(...flags, "--emit=link", "--out-dir", join(folder, name));
      return filesIn(join(folder, name), ".a")[0];
    };
    const [support, optimised] = await allFinished([
      build("instrumented", [...given, ...INSTRUMENTED_RUST]),
      build("optimised", ["-Copt-level=3", ...given, ...OPTIMISED_RUST]),
    ]);
    return { ...(await assembleCrates(join(folder, "instrumented"))), support, optimised, inputs, variables };
  }

  return { key: inputs, compile };
}
