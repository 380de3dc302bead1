import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { embedProcessors } from "./embed-processors.mjs";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
const SHIPPED = ["spec", "core", "impls", "properties", "harness", "bench", "report", "cli"];

const isSource = (file) => /(?<!\.test|\.d)\.ts$/.test(file) && !/(^|[\\/])fixtures[\\/]/.test(file);

/** Writes `dist/`, file for file. The maps carry the sources, so traces of the reference rings name real lines. */
export async function transpile() {
  const entryPoints = readdirSync(ROOT)
    .filter((folder) => SHIPPED.includes(folder))
    .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((file) => join(folder, file)))
    .filter(isSource);
  await build({
    absWorkingDir: ROOT,
    entryPoints,
    outbase: ".",
    outdir: "dist",
    format: "esm",
    target: "es2022",
    sourcemap: true,
    plugins: [embedProcessors],
    logLevel: "error",
  });
}
