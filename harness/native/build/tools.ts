import { execFile } from "node:child_process";
import { InputError } from "../../../spec/errors.js";

/** A program that a build needs. */
export interface BuildTool {
  /** The program, and any arguments that the user's setting gave with it. */
  readonly command: readonly string[];
  /** What to do if it is not there. */
  readonly advice: string;
}

interface ToolOptions {
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
  /** `latin1` keeps each byte of a text that is written out again. */
  readonly encoding?: "utf8" | "latin1";
}

const LINES_OF_AN_ERROR = 8;
const FIRST_ERROR = /\berror\b[:[]|undefined reference|cannot find|multiple definition/i;

/** The words of a setting such as CFLAGS. Quotes and backslashes group them, and nothing is expanded. */
export function wordsOf(setting: string): string[] {
  const words = (process.env[setting] ?? "").match(/(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|\S)+/g) ?? [];
  const unquoted = (_: string, double?: string, single?: string, escaped?: string): string =>
    double?.replace(/\\(["\\])/g, "$1") ?? single ?? (escaped as string);
  return words.map((word) => word.replace(/"((?:\\.|[^"\\])*)"|'([^']*)'|\\(.)/g, unquoted));
}

function toolFrom(setting: string, usual: string, install: string): BuildTool {
  const given = wordsOf(setting);
  return { command: given.length > 0 ? given : [usual], advice: `Install ${install}, or name it in ${setting}.` };
}

export const cCompiler = (): BuildTool => toolFrom("CC", "cc", "a C compiler (gcc or clang)");
export const cppCompiler = (): BuildTool => toolFrom("CXX", "c++", "a C++ compiler (g++ or clang++)");
export const rustCompiler = (): BuildTool => toolFrom("RUSTC", "rustc", "Rust (https://rustup.rs)");
export const cargo = (): BuildTool => toolFrom("CARGO", "cargo", "Rust with cargo (https://rustup.rs)");
export const symbolLister = (): BuildTool => toolFrom("NM", "nm", "binutils");
export const symbolReader = (): BuildTool => toolFrom("READELF", "readelf", "binutils");
export const symbolRenamer = (): BuildTool => toolFrom("OBJCOPY", "objcopy", "binutils");
export const demangler = (): BuildTool => toolFrom("CXXFILT", "c++filt", "binutils");
export const lineFinder = (): BuildTool => toolFrom("ADDR2LINE", "addr2line", "binutils");

/** A tool's first error, with the lines that show where it is. */
function firstError(output: string): string {
  const lines = output.trimEnd().split("\n");
  const first = Math.max(
    0,
    lines.findIndex((line) => FIRST_ERROR.test(line)),
  );
  const rest = lines.slice(first + 1, first + LINES_OF_AN_ERROR);
  const end = rest.findIndex((line) => !/^\s|^\d+ +\|/.test(line));
  return [lines[first], ...(end < 0 ? rest : rest.slice(0, end))].join("\n");
}

/** Runs a tool, with no shell, and gives what it prints. Its absence or its first error is an `InputError`. */
export function runTool(
  { command: [program, ...given], advice }: BuildTool,
  args: readonly string[],
  { cwd, env, encoding = "utf8" }: ToolOptions = {},
): Promise<string> {
  const options = { cwd, encoding, env: { ...process.env, LC_ALL: "C", ...env }, maxBuffer: 2 ** 28 };
  return new Promise((resolve, reject) => {
    execFile(program, [...given, ...args], options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const isMissing = error.code === "ENOENT" || error.code === "EACCES";
      const complaint =
        firstError(Buffer.from(stderr, encoding).toString()) ||
        `It ended with ${error.signal ?? `code ${error.code}`}.`;
      reject(
        new InputError(
          isMissing
            ? `A native ring needs ${program}, which was not found. ${advice}`
            : `${program} failed:\n${complaint}`,
        ),
      );
    });
  });
}

const versions = new Map<string, Promise<string>>();

export function versionOf(tool: BuildTool): Promise<string> {
  const key = JSON.stringify([tool.command, process.env.PATH]);
  if (!versions.has(key)) versions.set(key, runTool(tool, ["--version"]));
  return versions.get(key) as Promise<string>;
}

/** Waits for all before it throws, so that no compiler is still writing when its folder is removed. */
export async function allFinished<Jobs extends readonly Promise<unknown>[] | []>(
  jobs: Jobs,
): Promise<{ -readonly [Index in keyof Jobs]: Awaited<Jobs[Index]> }> {
  await Promise.allSettled(jobs);
  return Promise.all(jobs);
}
