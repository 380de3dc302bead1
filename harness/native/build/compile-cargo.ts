import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { CARGO_MANIFEST } from "../languages.js";
import { assembleCrates, dependenciesIn, filesIn, INSTRUMENTED_RUST, OPTIMISED_RUST } from "./compile-rust.js";
import type { CompiledAdapter, ResolvedAdapter } from "./compiled.js";
import { allFinished, cargo, runTool, rustCompiler, wordsOf } from "./tools.js";

/** The fields that are used of what cargo prints about each crate and each run of a build script. */
interface CargoMessage {
  readonly package_id?: string;
  readonly manifest_path?: string;
  readonly out_dir?: string;
}

const TARGET = "x86_64-unknown-linux-gnu";
const LOCK_FILE = "Cargo.lock";
/** Cargo looks for these in a package's folder, and in each above it. */
const FOUND_UPWARDS = [CARGO_MANIFEST, LOCK_FILE, ".cargo/config", ".cargo/config.toml"];

function foldersUpFrom(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];
}

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/**
 * A script that cargo runs in place of rustc. It adds flags only for the crates that go into the ring, so build scripts,
 * and the questions that they and cargo ask the compiler, meet what they would in a user's build.
 */
function compilerWrapper(crates: string, flags: readonly string[]): string {
  return `#!/bin/sh
for word in "$@"; do
  if [ "$previous" = --out-dir ] && [ "$word" -ef ${quoted(crates)} ]; then
    RUSTC_BOOTSTRAP=1 exec "$@" ${flags.map(quoted).join(" ")}
  fi
  previous=$word
done
exec "$@"
`;
}

async function build(
  cwd: string,
  output: string,
  flags: readonly string[],
): Promise<{ release: string; messages: CargoMessage[] }> {
  const release = join(output, TARGET, "release");
  writeFileSync(`${output}.sh`, compilerWrapper(join(release, "deps"), flags), { mode: 0o755 });
  const given = wordsOf("RUSTFLAGS");
  const env = {
    ...(given.length > 0 && { CARGO_ENCODED_RUSTFLAGS: given.join("\x1f") }),
    RUSTC_WRAPPER: `${output}.sh`,
    CARGO_BUILD_BUILD_DIR: output,
    CARGO_PROFILE_RELEASE_LTO: "off",
    CARGO_PROFILE_RELEASE_STRIP: "none",
    CARGO_TERM_COLOR: "never",
  };
  const args = ["--lib", "--release", "--crate-type=staticlib", `--target=${TARGET}`, "--target-dir", output];
  const printing = ["--quiet", "--message-format=json-render-diagnostics"];
  const printed = await runTool(cargo(), ["rustc", ...printing, "--manifest-path", CARGO_MANIFEST, ...args], {
    cwd,
    env,
  });
  const lines = printed.split("\n").filter((line) => line.startsWith('{"reason"'));
  return { release, messages: lines.map((line) => JSON.parse(line) as CargoMessage) };
}

/** The file that would make a module's name mean two files. */
function rivalOf(source: string): string {
  return basename(source) === "mod.rs" ? `${dirname(source)}.rs` : join(source.replace(/\.rs$/, ""), "mod.rs");
}

/** What a build script depends on. As for cargo, that is its whole package unless it says otherwise. */
function askedForBy(outDir: string, packageFolder: string): { files: string[]; variables: string[] } {
  const printed = readFileSync(join(outDir, "../output"), "utf8");
  const asked = (what: string): string[] =>
    [...printed.matchAll(new RegExp(`^cargo::?rerun-if-${what}=(.*)`, "gm"))].map(([, value]) => value);
  const [files, variables] = [asked("changed").map((file) => resolve(packageFolder, file)), asked("env-changed")];
  return { files: files.length + variables.length > 0 ? files : [packageFolder], variables };
}

/** All that cargo has read or looked for. What it has generated below `folder` follows from the rest. */
function sourcesOf(
  folder: string,
  release: string,
  messages: readonly CargoMessage[],
): Pick<CompiledAdapter, "inputs" | "influences" | "variables"> {
  const packages = new Map(
    messages.flatMap(({ package_id: id, manifest_path: manifest }) => (manifest ? [[id, dirname(manifest)]] : [])),
  );
  const scripts = messages.flatMap(({ package_id: id, out_dir: out }) =>
    out ? [askedForBy(out, packages.get(id) as string)] : [],
  );
  const listsIn = (crates: string): ReturnType<typeof dependenciesIn>[] =>
    filesIn(crates, ".d").map((file) => dependenciesIn(readFileSync(file, "utf8")));
  const sources = listsIn(release)
    .flatMap(({ files }) => files)
    .filter((file) => !file.startsWith(folder));
  const folders = [...new Set(packages.values())];
  const home = process.env.CARGO_HOME || join(homedir(), ".cargo");
  return {
    inputs: [...sources, ...folders.map((each) => join(each, CARGO_MANIFEST))].filter((file) =>
      statSync(file, { throwIfNoEntry: false })?.isFile(),
    ),
    influences: [
      ...new Set([
        ...sources.filter((file) => file.endsWith(".rs")).map(rivalOf),
        ...folders.map((each) => join(each, "build.rs")),
        ...folders.flatMap(foldersUpFrom).flatMap((each) => FOUND_UPWARDS.map((name) => join(each, name))),
        ...["config", "config.toml"].map((name) => join(home, name)),
        ...scripts.flatMap(({ files }) => files),
      ]),
    ],
    variables: [...scripts, ...listsIn(join(release, "deps")), ...listsIn(join(release, "../../release/deps"))].flatMap(
      ({ variables }) => variables,
    ),
  };
}

/** The crates that the package depends on are instrumented with it. */
export async function resolveCargo(manifest: string): Promise<ResolvedAdapter> {
  const cwd = dirname(manifest);

  async function compile(folder: string): Promise<CompiledAdapter> {
    const root = await runTool(cargo(), ["locate-project", "--workspace", "--message-format=plain"], { cwd });
    const lockFile = join(dirname(root.trim()), LOCK_FILE);
    const hadLockFile = existsSync(lockFile);
    const [instrumented, optimised] = await allFinished([
      build(cwd, join(folder, "instrumented"), INSTRUMENTED_RUST),
      build(cwd, join(folder, "optimised"), OPTIMISED_RUST),
    ]).finally(() => hadLockFile || rmSync(lockFile, { force: true }));
    return {
      ...(await assembleCrates(join(instrumented.release, "deps"), cwd)),
      support: filesIn(instrumented.release, ".a")[0],
      optimised: filesIn(optimised.release, ".a")[0],
      ...sourcesOf(folder, instrumented.release, instrumented.messages),
    };
  }

  // A package may choose its own toolchain, and any of cargo's settings may come from the environment.
  const version = await runTool(rustCompiler(), ["--version"], { cwd });
  const settings = Object.entries(process.env).filter(([name]) => /^(CARGO|RUSTC|RUSTUP)/.test(name));
  return { key: [version, settings.sort()], compile };
}
