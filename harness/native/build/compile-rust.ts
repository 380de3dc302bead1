import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { CARGO_MANIFEST } from "../languages.js";
import { type CompiledAdapter, REPORT_EVERY_READ } from "./compiled.js";
import { allFinished, cargo, runTool, rustCompiler, versionOf, wordsOf } from "./tools.js";

const TARGET = "x86_64-unknown-linux-gnu";
const ALWAYS = ["-Cpanic=abort", "-Cdebuginfo=1", "-Ccodegen-units=1", "-Awarnings"];
/** From this version on, rustc has to be told that its own library may be without the sanitizer. */
const MINOR_THAT_COMPARES_SANITIZERS = 91;
/** The sanitizer is not a stable feature, and this lets a stable compiler use it. */
const UNSTABLE = { RUSTC_BOOTSTRAP: "1" };

async function flagsOfBuilds(): Promise<[instrumented: string[], optimised: string[]]> {
  const minor = Number(/ 1\.(\d+)/.exec(await versionOf(rustCompiler()))?.[1]);
  const given = wordsOf("RUSTFLAGS");
  const sanitizer = [
    "-Zsanitizer=thread",
    // A generic function that the standard library has compiled already would come without instrumentation.
    "-Zshare-generics=no",
    `-Cllvm-args=${REPORT_EVERY_READ}`,
    ...(minor >= MINOR_THAT_COMPARES_SANITIZERS ? ["-Cunsafe-allow-abi-mismatch=sanitizer"] : []),
  ];
  return [
    [...given, ...ALWAYS, "-Copt-level=1", ...sanitizer, "--emit=asm"],
    ["-Copt-level=3", ...given, ...ALWAYS],
  ];
}

function filesIn(folder: string, ending: string): string[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
}

/** The prerequisites of the first rule of each file of dependencies. */
function sourcesIn(folder: string): string[] {
  return filesIn(folder, ".d").flatMap((file) => {
    const [rule] = readFileSync(file, "utf8").split("\n");
    const words = rule.slice(rule.indexOf(": ") + 2).match(/(?:\\ |\S)+/g) ?? [];
    return words.map((word) => resolve(word.replaceAll("\\ ", " ")));
  });
}

function compiledIn([instrumented, optimised]: string[], assemblies: string, inputs: string[]): CompiledAdapter {
  return {
    instrumented: filesIn(instrumented, ".a")[0],
    optimised: filesIn(optimised, ".a")[0],
    assemblies: filesIn(assemblies, ".s").map((file) => readFileSync(file, "latin1")),
    inputs: [...new Set([...sourcesIn(instrumented), ...inputs])],
  };
}

export async function compileRust(file: string, folder: string): Promise<CompiledAdapter> {
  const hasEdition = wordsOf("RUSTFLAGS").some((flag) => flag.startsWith("--edition"));
  const crate = ["--crate-name=ring", "--crate-type=staticlib", ...(hasEdition ? [] : ["--edition=2021"])];
  const outputs = await allFinished(
    (await flagsOfBuilds()).map(async (flags, index) => {
      const output = join(folder, `rust-${index}`);
      mkdirSync(output);
      const args = [...crate, ...flags, "--emit=link,dep-info", "--out-dir", output, file];
      await runTool(rustCompiler(), args, { env: UNSTABLE });
      return output;
    }),
  );
  return compiledIn(outputs, outputs[0], []);
}

/** The crates that the package depends on are instrumented with it. */
export async function compileCargo(manifest: string, folder: string): Promise<CompiledAdapter> {
  const cwd = dirname(manifest);
  const lockFile = join(cwd, "Cargo.lock");
  const hadLockFile = existsSync(lockFile);
  const build = async (flags: readonly string[], index: number): Promise<string> => {
    const output = join(folder, `cargo-${index}`);
    const env = {
      ...UNSTABLE,
      CARGO_ENCODED_RUSTFLAGS: flags.join("\x1f"),
      CARGO_PROFILE_RELEASE_LTO: "off",
      CARGO_PROFILE_RELEASE_STRIP: "none",
      CARGO_TERM_COLOR: "never",
    };
    const args = ["--lib", "--release", "--crate-type=staticlib", `--target=${TARGET}`, "--target-dir", output];
    await runTool(cargo(), ["rustc", "--quiet", "--manifest-path", CARGO_MANIFEST, ...args], { cwd, env });
    return join(output, TARGET, "release");
  };
  try {
    const outputs = await allFinished((await flagsOfBuilds()).map(build));
    return compiledIn(outputs, join(outputs[0], "deps"), [
      manifest,
      join(cwd, ".cargo/config.toml"),
      ...(hadLockFile ? [lockFile] : []),
    ]);
  } finally {
    if (!hadLockFile) rmSync(lockFile, { force: true });
  }
}
