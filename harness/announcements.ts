// The run that a stage is about to play, kept in a file: a message could be lost when the ring ends the process.
import { mkdtempSync, openSync, readFileSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Json, Trace } from "../spec/results.js";

export interface Announcement {
  readonly run: Json;
  readonly trace?: Trace;
  /** In a replay, which playing of the run this is, from 1. */
  readonly repeat?: number;
}

/** In the sandbox. Each announcement is one line, written over the one before. */
export function announcerFor(path: string): (announcement: Announcement) => void {
  const file = openSync(path, "w");
  return (announcement) => void writeSync(file, `${JSON.stringify(announcement)}\n`, 0);
}

function lastIn(path: string): Announcement | undefined {
  try {
    return JSON.parse(readFileSync(path, "utf8").split("\n")[0]);
  } catch {
    // Nothing was announced, or the process ended in the middle of a line.
    return undefined;
  }
}

function scratchFolder(): string | undefined {
  try {
    return mkdtempSync(join(tmpdir(), "ringkit-"));
  } catch {
    // Without it a check still runs. The token of a crash then repeats the whole stage.
    return undefined;
  }
}

/** Outside the sandbox. Lends `work` the path of such a file, and gives its result with the last announcement. */
export async function withAnnouncements<Result>(
  work: (path: string | undefined) => Promise<Result>,
): Promise<[Result, Announcement | undefined]> {
  const folder = scratchFolder();
  if (!folder) return [await work(undefined), undefined];
  const path = join(folder, "run.json");
  try {
    return [await work(path), lastIn(path)];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
