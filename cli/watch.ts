import { statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { plainLines } from "../report/text.js";
import { InputError } from "../spec/errors.js";
import { counted } from "../spec/phrases.js";
import { EXIT } from "./deliver.js";
import type { Terminal } from "./terminal.js";

/** Polling also sees a file that an editor replaces, or that lies on a mounted disk, where events get lost. */
const POLL_MS = 200;

/** One check. It names the files that it read as soon as it knows them, and stops at `signal`. */
export type WatchedRun = (watch: (files: readonly string[]) => void, signal: AbortSignal) => Promise<void>;

function changedAt(file: string): number {
  try {
    return statSync(file).ctimeMs;
  } catch {
    return 0;
  }
}

class WatchedFiles {
  readonly #seen = new Map<string, number>();

  get size(): number {
    return this.#seen.size;
  }

  /** @param readSince A file that has changed since then may have been read as it was before. */
  add(files: readonly string[], readSince: number): void {
    for (const file of files.map((each) => resolve(each))) {
      const at = changedAt(file);
      if (!this.#seen.has(file)) this.#seen.set(file, at > readSince && at <= Date.now() ? readSince : at);
    }
  }

  /** The first file to change, or nothing once `signal` is aborted. */
  async nextChange(signal: AbortSignal): Promise<string | undefined> {
    while (!signal.aborted) {
      await sleep(POLL_MS);
      const changed = [...this.#seen].filter(([file, at]) => changedAt(file) !== at).map(([file]) => file);
      for (const file of changed) this.#seen.set(file, changedAt(file));
      if (changed.length > 0 && !signal.aborted) return changed[0];
    }
    return undefined;
  }
}

/** Where a ring that did not load may be mended: each `file:line` in the error, and an import that is not there yet. */
function filesIn({ message }: InputError): string[] {
  const named = [...message.matchAll(/(?:^| at )([^\n:]+):\d+/gm)].map(([, file]) => file);
  const missing = [...message.matchAll(/^([^\n:]+):\d+: Could not resolve "(\.[^"]*)"/gm)];
  return [
    ...named.filter(changedAt),
    ...missing.flatMap(([, file, path]) =>
      [path, path.replace(/js$/, "ts")].map((each) => resolve(dirname(file), each)),
    ),
  ];
}

/** Runs a check, and again whenever a file that it read changes, until Ctrl-C. A change stops a check that is under way. */
export async function watch(run: WatchedRun, firstFiles: readonly string[], terminal: Terminal): Promise<void> {
  const { stderr, signal } = terminal;
  const files = new WatchedFiles();
  files.add(firstFiles, Date.now());
  while (!signal.aborted) {
    const started = Date.now();
    const add = (more: readonly string[]): void =>
      files.add(
        more.filter((file) => !file.split(sep).includes("node_modules")),
        started,
      );
    const thisRun = new AbortController();
    const running = run(add, thisRun.signal)
      .catch((error: unknown) => {
        if (thisRun.signal.aborted) return;
        const isInput = error instanceof InputError;
        if (isInput) add(filesIn(error));
        stderr.write(`ringkit: ${plainLines(isInput ? error.message : String(Object(error).stack))}\n`);
        terminal.exitCode = EXIT.couldNotRun;
      })
      .then(() => {
        if (!thisRun.signal.aborted) stderr.write(`\nWatching ${counted(files.size, "file")}. Ctrl-C stops.\n`);
      });
    const changed = await files.nextChange(signal);
    thisRun.abort();
    await running;
    if (changed) stderr.write(`\n${plainLines(relative(".", changed))} changed.\n\n`);
  }
}
