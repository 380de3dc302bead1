import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { describeThrown, InputError } from "../../../spec/errors.js";

/** What a build made, and the files that it was made from. */
export interface CachedBuild<Result> {
  readonly result: Result;
  readonly inputs: readonly string[];
}

interface CacheEntry<Result> extends CachedBuild<Result> {
  readonly folder: string;
  readonly digest: string;
}

const KEPT_MS = 14 * 24 * 3_600_000;
/** Only these are ever removed: the user may have named a folder that holds other things. */
const OWN_ENTRY = /^ringkit-[0-9a-f]{24}(\.json|-\w{6})$/;

function cacheFolder(): string {
  const { RINGKIT_CACHE, XDG_CACHE_HOME } = process.env;
  const folder = resolve(RINGKIT_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "ringkit"));
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`Native builds cannot be kept in ${folder}. Set RINGKIT_CACHE. ${describeThrown(error)}`);
  }
  return folder;
}

function digestOf(parts: readonly (string | Buffer)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 24);
}

function digestOfFiles(files: readonly string[]): string {
  return digestOf(files.map((file) => (existsSync(file) ? readFileSync(file) : "none")));
}

function currentEntry<Result>(file: string): CacheEntry<Result> | undefined {
  try {
    const entry = JSON.parse(readFileSync(file, "utf8")) as CacheEntry<Result>;
    if (entry.digest !== digestOfFiles(entry.inputs)) return undefined;
    for (const used of [entry.folder, file]) utimesSync(used, new Date(), new Date());
    return entry;
  } catch {
    return undefined;
  }
}

function removeUnused(cache: string): void {
  for (const name of readdirSync(cache).filter((each) => OWN_ENTRY.test(each))) {
    const usedAt = statSync(join(cache, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (usedAt < Date.now() - KEPT_MS) rmSync(join(cache, name), { recursive: true, force: true });
  }
}

/**
 * Builds into a new folder of the cache, unless that was done with the same settings and none of its inputs has changed.
 * Builds that run at once each have their own folder, so neither sees half of the other.
 */
export async function cached<Result>(
  settings: unknown,
  build: (folder: string) => Promise<CachedBuild<Result>>,
): Promise<CachedBuild<Result>> {
  const cache = cacheFolder();
  const stem = join(cache, `ringkit-${digestOf([JSON.stringify(settings)])}`);
  const known = currentEntry<Result>(`${stem}.json`);
  if (known) return known;
  removeUnused(cache);
  const began = Date.now();
  const folder = mkdtempSync(`${stem}-`);
  try {
    const built = await build(folder);
    const wasEdited = built.inputs.some((file) => (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) > began);
    const entry: CacheEntry<Result> = { ...built, folder, digest: wasEdited ? "" : digestOfFiles(built.inputs) };
    writeFileSync(join(folder, "entry.json"), JSON.stringify(entry));
    renameSync(join(folder, "entry.json"), `${stem}.json`);
    return built;
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}
