import { createHash } from "node:crypto";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { describeThrown, InputError } from "../../../spec/errors.js";

/** What a build made, and what it was made from. */
export interface CachedBuild<Result> {
  readonly result: Result;
  readonly inputs: readonly string[];
  /** Other files that decide the result, by being there or not, and folders, with all that is in them. */
  readonly influences?: readonly string[];
  /** The names of the environment variables that it read. */
  readonly variables?: readonly string[];
}

interface CacheEntry<Result> {
  readonly built: CachedBuild<Result>;
  readonly folder: string;
  /** Covers the other fields, what the build was made from, and the files that it made. */
  readonly digest: string;
}

const KEPT_MS = 14 * 24 * 3_600_000;
/** Only these are ever removed: the user may have named a folder that holds other things. */
const OWN_ENTRY = /^ringkit-[0-9a-f]{24}(\.json|-\w{6})$/;
const HOLDS_NO_SOURCES = /^(\..*|target|node_modules)$/;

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

export function digestOf(parts: readonly (string | Buffer)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 24);
}

function statusOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** A file, or the files below a folder. Links to folders are not followed, since they may form a cycle. */
function filesAt(path: string): string[] {
  if (!statusOf(path)?.isDirectory()) return [path];
  return readdirSync(path, { withFileTypes: true })
    .filter(({ name }) => !HOLDS_NO_SOURCES.test(name) && !OWN_ENTRY.test(name))
    .flatMap((entry) => (entry.isDirectory() ? filesAt(join(path, entry.name)) : [join(path, entry.name)]))
    .sort();
}

function sourcesOf({ inputs, influences = [] }: CachedBuild<unknown>): string[] {
  return [...inputs, ...influences].flatMap(filesAt);
}

function digestOfEntry(stem: string, built: CachedBuild<unknown>, folder: string): string {
  const values = built.variables?.map((name) => process.env[name] ?? null);
  const files = [...sourcesOf(built), ...filesAt(folder)].map((file) =>
    digestOf(statusOf(file)?.isFile() ? [file, readFileSync(file)] : [file]),
  );
  return digestOf([JSON.stringify([stem, built, folder, values]), ...files]);
}

function currentBuild<Result>(stem: string): CachedBuild<Result> | undefined {
  try {
    const { built, folder, digest } = JSON.parse(readFileSync(`${stem}.json`, "utf8")) as CacheEntry<Result>;
    if (digest !== digestOfEntry(stem, built, folder)) return undefined;
    for (const used of [folder, `${stem}.json`]) utimesSync(used, new Date(), new Date());
    return built;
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
 * Builds into a new folder of the cache, unless that was done with the same settings, from the same inputs, and what
 * it made is still whole. Builds that run at once each have their own folder, so neither sees half of the other.
 */
export async function cached<Result>(
  settings: unknown,
  build: (folder: string) => Promise<CachedBuild<Result>>,
): Promise<CachedBuild<Result>> {
  const cache = cacheFolder();
  const stem = join(cache, `ringkit-${digestOf([JSON.stringify(settings)])}`);
  const known = currentBuild<Result>(stem);
  if (known) return known;
  removeUnused(cache);
  const began = Date.now();
  const folder = mkdtempSync(`${stem}-`);
  try {
    const built = await build(folder);
    const digest = digestOfEntry(stem, built, folder);
    const wasEdited = sourcesOf(built).some((file) => Math.floor(statusOf(file)?.mtimeMs ?? 0) > began);
    const entry: CacheEntry<Result> = { built, folder, digest: wasEdited ? "" : digest };
    writeFileSync(join(folder, "entry.json"), JSON.stringify(entry));
    renameSync(join(folder, "entry.json"), `${stem}.json`);
    return built;
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}
