import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Script } from "node:vm";
import { type BuildFailure, type BuildOptions, build, type Message, type Metafile, type Plugin } from "esbuild";
import { InputError } from "../../spec/errors.js";
import type { RingSource } from "../../spec/stage.js";
import { buildNativeRing } from "../native/build/build.js";
import { nativeLanguageOf } from "../native/languages.js";
import { lightCheckEntry, OWN_LOCATION, requiredAtRunTime, requiredOnlyExports, usersFiles } from "./plugins.js";
import { NODE_CONDITIONS } from "./resolve.js";

function describeMessage({ location, text }: Message): string {
  if (!location || location.file === "<stdin>") return text;
  return `${location.file}:${location.line}: ${text}\n    ${location.lineText.trim().slice(0, 160)}`;
}

/**
 * Bundles a user's code in memory, for Node or for a browser. A syntax error or a missing import becomes an
 * `InputError` with its file and line.
 */
export async function bundleUsersCode(options: BuildOptions): Promise<{ code: string; map: string; files: Metafile }> {
  try {
    const { outputFiles, metafile } = await build({
      bundle: true,
      format: "esm",
      target: "esnext",
      // Syntax that TypeScript has and Node 20 lacks.
      supported: { decorators: false, using: false },
      absWorkingDir: process.cwd(),
      outfile: "bundle.js",
      sourcemap: "external",
      sourcesContent: false,
      logLevel: "silent",
      ...options,
      define: { ...OWN_LOCATION, ...options.define },
      plugins: [lightCheckEntry, ...(options.plugins ?? []), requiredOnlyExports, usersFiles],
      write: false,
      metafile: true,
    });
    const text = (suffix: string): string => outputFiles.find((file) => file.path.endsWith(suffix))?.text ?? "";
    return { code: text(".js"), map: text(".map"), files: metafile };
  } catch (error) {
    const { errors } = error as BuildFailure;
    if (!errors?.length) throw error;
    throw new InputError(errors.slice(0, 5).map(describeMessage).join("\n"));
  }
}

function needsAsync(code: string): boolean {
  try {
    // In a static block `await` is never a name, so this fails to compile exactly when the code awaits at its top.
    return /\bawait\b/.test(code) && !new Script(`(class { static {${code}\n} })`);
  } catch {
    return true;
  }
}

async function bundleImport(specifier: string, path: string, plugins: readonly Plugin[] = []): Promise<RingSource> {
  const options: BuildOptions = {
    stdin: {
      contents: `import * as all from ${JSON.stringify(specifier)}; __ringkitLoaded(all);`,
      resolveDir: dirname(path),
    },
    platform: "node",
    plugins: [requiredAtRunTime, ...plugins],
  };
  const asNode = { conditions: [...NODE_CONDITIONS], mainFields: ["main"] };
  const { code, map, files } = await bundleUsersCode({ ...options, ...asNode }).catch((error: Error) => {
    // A package that is made for bundlers alone has only a `module` entry, which Node cannot find.
    if (!error.message.includes("Could not resolve")) throw error;
    return bundleUsersCode({ ...options, conditions: [...NODE_CONDITIONS, "module"] });
  });
  // Modules are strict. CommonJS may rely on not being so, and one script can only be one or the other.
  const hasCommonJs = Object.entries(files.inputs).some(
    ([name, { format }]) => format === "cjs" && !name.startsWith("run-time:"),
  );
  const inputs = Object.keys(files.inputs)
    .map((name) => resolve(name))
    .filter((file) => existsSync(file));
  return { path, code: hasCommonJs ? code : `"use strict";${code}`, map, isAsync: needsAsync(code), inputs };
}

/**
 * Makes one script of a module (an adapter, as a rule) and all that it imports. It runs none of it. An adapter in
 * C, C++ or Rust is compiled instead.
 *
 * @param plugins They may supply a file's text in place of what is on disk.
 */
export function bundleRing(file: string, plugins?: readonly Plugin[]): Promise<RingSource> {
  const language = nativeLanguageOf(file);
  return language ? buildNativeRing(file, language) : bundleImport(resolve(file), resolve(file), plugins);
}

/** The same for a package, as a file in `folder` would import it. */
export async function bundlePackage(name: string, folder: string): Promise<RingSource> {
  try {
    return await bundleImport(name, join(folder, encodeURIComponent(name)));
  } catch (error) {
    if (!Object(error).message.startsWith(`Could not resolve "${name}"`)) throw error;
    throw new InputError(
      `"${name}" is neither a file nor a package that is installed for ${folder}. Install it, or give the file.`,
    );
  }
}
