import { execFileSync } from "node:child_process";
import { relative } from "node:path";
import type { SourceLocation } from "../../spec/results.js";
import { lineFinder } from "./build/tools.js";

const STANDARD =
  /\/include\/c\+\+\/|\/lib(64)?\/(gcc|clang|llvm[^/]*)\/|^\/rustc?\/|\/rustlib\/|\/library\/(core|alloc|std)\/|\/include\/([\w-]+\/)?bits\//;
const FRAME = /^ {4}at native code (".*")$/gm;

export function isStandardLibrary(file: string): boolean {
  return STANDARD.test(file);
}

/** Finds the user's lines for places in a library, from its debug information. */
export class SourceLines {
  readonly #known = new Map<number, SourceLocation[]>();

  constructor(private readonly library: string) {}

  /** The user's lines on a stack of return addresses, innermost first. Inlined calls count. */
  of(addresses: readonly number[]): SourceLocation[] {
    this.learn(addresses);
    return addresses.flatMap((address) => this.#known.get(address) ?? []);
  }

  /** Looks many up at once, since each look starts a program. */
  learn(addresses: readonly number[]): void {
    const unknown = [...new Set(addresses)].filter((address) => !this.#known.has(address));
    if (unknown.length === 0) return;
    const answers = this.#ask(unknown)
      .split(/^0x\w+\n/m)
      .slice(1);
    unknown.forEach((address, index) => {
      const places = [...(answers[index] ?? "").matchAll(/^(\/.*):([1-9]\d*)(?: \(discriminator \d+\))?$/gm)];
      const own = places.filter(([, file]) => !isStandardLibrary(file));
      this.#known.set(
        address,
        own.map(([, file, line]) => ({ file: relative(".", file), line: Number(line) })),
      );
    });
  }

  /** Without the tool a failure has no lines, and is still a failure. */
  #ask(addresses: readonly number[]): string {
    const [program, ...given] = lineFinder().command;
    // A return address is that of the instruction after the call, which may be on another line.
    const calls = addresses.map((address) => `0x${(address - 1).toString(16)}`);
    try {
      return execFileSync(program, [...given, "-a", "-i", "-e", this.library, ...calls], {
        encoding: "utf8",
        stdio: "pipe",
      });
    } catch {
      return "";
    }
  }
}

/** Native lines as part of an error's stack, which crosses threads as text. */
export function stackOfLines(lines: readonly SourceLocation[]): string {
  return lines.map(({ file, line }) => `    at native code ${JSON.stringify(`${file}:${line}`)}`).join("\n");
}

export function linesInStack(stack: string): SourceLocation[] {
  return [...stack.matchAll(FRAME)].map(([, quoted]) => {
    const place = JSON.parse(quoted) as string;
    const colon = place.lastIndexOf(":");
    return { file: place.slice(0, colon), line: Number(place.slice(colon + 1)) };
  });
}
