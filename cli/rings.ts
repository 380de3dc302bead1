import { existsSync, readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, extname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { builtFile } from "../harness/built.js";
import { NATIVE_ENDINGS, nativeLanguageOf } from "../harness/native/languages.js";
import { didYouMean } from "../harness/suggest.js";
import { readTextFile } from "../harness/text-file.js";
import { shellWord } from "../report/text.js";
import { InputError } from "../spec/errors.js";
import { showValue } from "../spec/phrases.js";

const ADAPTER_ENDINGS = [".ts", ".mts", ".cts", ".js", ".mjs", ".cjs", ...NATIVE_ENDINGS];
const REFERENCE_FOLDER = builtFile("impls/adapters/");
const REFERENCE_ENDING = ".adapter.js";

export function referenceRingNames(): string[] {
  return readdirSync(REFERENCE_FOLDER)
    .filter((file) => file.endsWith(REFERENCE_ENDING))
    .map((file) => basename(file, REFERENCE_ENDING))
    .sort();
}

function notFound(ring: string): InputError {
  const names = referenceRingNames();
  const neighbours = existsSync(dirname(ring)) ? readdirSync(dirname(ring)) : [];
  const hint = didYouMean(basename(ring), [
    ...names,
    ...neighbours.filter((file) => ADAPTER_ENDINGS.includes(extname(file))),
  ]);
  if (extname(ring) !== "") return new InputError(`${ring} does not exist.${hint}`);
  return new InputError(
    `"${ring}" is no file, installed package or reference ring.${hint} The reference rings are ${names.join(", ")}.`,
  );
}

/** Whether a `<ring>` argument, such as `denque` or `@scope/rings/spsc`, is nothing but a package that is installed here. */
export function isPackage(specifier: string): boolean {
  if (existsSync(specifier) || referenceRingNames().includes(specifier)) return false;
  const [name] = /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier) ?? [];
  const folders = name ? (createRequire(resolve("adapter.js")).resolve.paths(`${name}/`) ?? []) : [];
  return folders.some((folder) => existsSync(join(folder, name as string)));
}

/** The absolute path of the file for a `<ring>` argument, which is a reference ring's name or a path. */
export function resolveRing(ring: string): string {
  if (referenceRingNames().includes(ring)) return fileURLToPath(new URL(ring + REFERENCE_ENDING, REFERENCE_FOLDER));
  if (!existsSync(ring)) throw notFound(ring);
  if (nativeLanguageOf(ring) === "cargo") return resolve(ring);
  // Refuses a folder, or a file past the size limit, by name.
  readTextFile(ring);
  if (!ADAPTER_ENDINGS.includes(extname(ring))) {
    const hint = /\.h(h|pp|xx)?$/.test(ring) ? ` This writes one for a header: ringkit init ${shellWord(ring)}` : "";
    throw new InputError(`${ring} is not an adapter: its name must end in ${ADAPTER_ENDINGS.join(", ")}.${hint}`);
  }
  return resolve(ring);
}

/** The path by which a file in `folder` imports `file`. */
export function relativeImport(file: string, folder: string): string {
  const path = relative(folder, file).split(sep).join("/");
  return path.startsWith("../") ? path : `./${path}`;
}

/** How Node itself, which reads an import as a URL, gets the adapter of a `<ring>` argument from `folder`. */
export function importPathOf(ring: string, folder: string): string {
  if (referenceRingNames().includes(ring)) return `ringkit/impls/adapters/${ring}.adapter`;
  return relativeImport(ring, folder).replace(/[%#?]/g, encodeURIComponent);
}

/** What a program passed for a ring, as it would stand on the command line. */
export function ringArgument(ring: string | URL): string {
  if (ring instanceof URL || String(ring).startsWith("file:")) return relative(".", fileURLToPath(ring));
  if (typeof ring === "string") return ring;
  throw new InputError(
    `A ring is given by the path of its adapter, since other threads load it. Got ${showValue(ring)}.`,
  );
}
