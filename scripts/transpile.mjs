// @ts-check
// Node 20 runs no TypeScript, so the three files that compile it are JavaScript. tsc checks them like the rest.
import { cpSync, existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { embedProcessors } from "./embed-processors.mjs";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
const SHIPPED = ["spec", "core", "impls", "properties", "harness", "bench", "report", "cli"];

const COMPILED = /(?<!\.test|\.d)\.ts$/;
/** The user's own compiler builds these. */
const COPIED = /\.[ch]$/;

/** @param {RegExp} kind */
function sourceFiles(kind) {
  return [...SHIPPED, "scripts", "faults/native"]
    .filter((folder) => existsSync(join(ROOT, folder)))
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
    )
    .filter((file) => kind.test(file) && !/(^|[\\/])fixtures[\\/]/.test(file));
}

/** Whether a source is newer than what was made of it. */
export function isStale() {
  /** @param {string} file */
  const changedAt = (file) => statSync(join(ROOT, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return [COMPILED, COPIED]
    .flatMap(sourceFiles)
    .some((file) => changedAt(file) > changedAt(join("dist", file.replace(/ts$/, "js"))));
}

/** Writes `dist/`, file for file. The maps carry the sources, so traces of the reference rings name real lines. */
export async function transpile() {
  await build({
    absWorkingDir: ROOT,
    entryPoints: sourceFiles(COMPILED),
    outbase: ".",
    outdir: "dist",
    format: "esm",
    target: "es2022",
    sourcemap: true,
    plugins: [embedProcessors],
    logLevel: "error",
  });
  for (const file of sourceFiles(COPIED)) cpSync(join(ROOT, file), join(ROOT, "dist", file));
}
