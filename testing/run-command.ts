import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { runCommand } from "../cli/program.js";
import { openTerminal } from "../cli/terminal.js";

export interface CommandRun {
  readonly code: number;
  readonly stdout: string;
  readonly stderr: string;
}

export interface CommandSetting {
  readonly env?: NodeJS.ProcessEnv;
  readonly signal?: AbortSignal;
  /** Gets each piece of standard output or standard error as it is written. */
  onOutput?(text: string): void;
}

/** Runs the command in this thread, so that coverage sees it. The rings still run in their sandboxes. */
export async function ringkit(
  args: readonly string[],
  { env = {}, signal = new AbortController().signal, onOutput }: CommandSetting = {},
): Promise<CommandRun> {
  const written = { stdout: "", stderr: "" };
  const stream = (name: keyof typeof written): Pick<NodeJS.WriteStream, "write"> => ({
    write(text: string | Uint8Array) {
      written[name] += String(text);
      onOutput?.(String(text));
      return true;
    },
  });
  const code = await runCommand(
    args,
    openTerminal({ stdout: stream("stdout"), stderr: stream("stderr"), env, signal }),
  );
  return { code, ...written };
}

/** A folder outside the checkout with these files in it, removed when the test ends. */
export function folderWith(files: Readonly<Record<string, string | Uint8Array>> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "ringkit-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}
