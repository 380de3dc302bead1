import { isBuiltin } from "node:module";
import { dirname, extname, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Loader, Plugin } from "esbuild";
import { builtFile } from "../built.js";
import { readTextFile } from "../text-file.js";

const LOADERS: Readonly<Record<string, Loader>> = { ".ts": "ts", ".mts": "ts", ".cts": "ts", ".json": "json" };

/** Declares, on a file's first line so that no line moves, where it is: a bundle would otherwise forget. */
function withOwnLocation(text: string, path: string): string {
  const own = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
  const resolve = `resolve: (specifier) => __ringkitResolve(specifier, ${JSON.stringify(own.url)})`;
  const declarations = [
    text.includes("import.meta") && `var __ringkitMeta = { ${JSON.stringify(own).slice(1, -1)}, ${resolve} };`,
    text.includes("__dirname") && `var __ringkitDirname = ${JSON.stringify(own.dirname)};`,
    text.includes("__filename") && `var __ringkitFilename = ${JSON.stringify(path)};`,
  ].filter(Boolean);
  return declarations.length === 0
    ? text
    : text.replace(/^(#!.*)?(["']use strict["'];)?/, (_, _shebang, strict = "") => strict + declarations.join(""));
}

/** The names that `usersFiles` declares, for esbuild's `define`. */
export const OWN_LOCATION: Readonly<Record<string, string>> = {
  "import.meta": "__ringkitMeta",
  __dirname: "__ringkitDirname",
  __filename: "__ringkitFilename",
};

/** Reads source files in whatever encoding they were saved. */
export const usersFiles: Plugin = {
  name: "users-files",
  setup(build) {
    build.onLoad({ filter: /\.([cm]?[jt]s|json)$/, namespace: "file" }, ({ path }) => {
      const loader = LOADERS[extname(path)] ?? "js";
      const text = readTextFile(path, relative(".", path));
      return { loader, contents: loader === "json" ? text : withOwnLocation(text, path) };
    });
  },
};

/** `defineAdapter` only adds types, so an adapter that imports it need not carry the whole checker. */
export const lightCheckEntry: Plugin = {
  name: "light-check-entry",
  setup(build) {
    build.onResolve({ filter: /^ringkit\/check$/ }, () => ({
      path: fileURLToPath(builtFile("spec/define-adapter.js")),
    }));
  },
};

/** Lets an adapter import what a package exports only to `require`, such as `mnemonist/circular-buffer`. */
export const requiredOnlyExports: Plugin = {
  name: "required-only-exports",
  setup(build) {
    const isOwnQuestion = {};
    build.onResolve({ filter: /^[@\w]/ }, async ({ path, kind, importer, resolveDir, pluginData }) => {
      if (kind !== "import-statement" || pluginData === isOwnQuestion) return undefined;
      const from = { importer, resolveDir, pluginData: isOwnQuestion };
      if ((await build.resolve(path, { ...from, kind })).errors.length === 0) return undefined;
      const required = await build.resolve(path, { ...from, kind: "require-call" });
      return required.errors.length === 0 ? { path: required.path } : undefined;
    });
  },
};

/** Leaves Node's modules and native addons to `require`, so that the bundle has no import statement. */
export const requiredAtRunTime: Plugin = {
  name: "required-at-run-time",
  setup(build) {
    build.onResolve({ filter: /^/ }, ({ path, namespace, resolveDir }) => {
      if (namespace === "run-time") return { path, external: true };
      if (isBuiltin(path)) return { path, namespace: "run-time" };
      if (!path.endsWith(".node")) return undefined;
      return { path: fileURLToPath(new URL(path, pathToFileURL(`${resolveDir}/`))), namespace: "run-time" };
    });
    build.onLoad({ filter: /^/, namespace: "run-time" }, ({ path }) => ({
      contents: `module.exports = require(${JSON.stringify(path)});`,
    }));
  },
};
