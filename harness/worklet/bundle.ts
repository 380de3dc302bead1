import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import type { Plugin } from "esbuild";
import type { RingSource } from "../../spec/stage.js";
import { bundleUsersCode } from "../load/bundle.js";

const MISSING_MODULE = /ringkit: no browser has the module (\S+)/;
const MISSING_GLOBAL = /^ReferenceError: (Buffer|process|global|setImmediate|require|module) is not defined/;

/**
 * Stands in for what only Node has with a module that throws. Code that asks for it only when it finds itself in Node,
 * as Emscripten's does, then still runs.
 */
const withoutNode: Plugin = {
  name: "without-node",
  setup(build) {
    build.onResolve({ filter: /^/ }, async ({ path, pluginData, kind, importer, resolveDir }) => {
      // With `pluginData` it is a plugin that asks, and two that asked each other would never end.
      if (pluginData || !(isBuiltin(path) || path.endsWith(".node"))) return undefined;
      // A package may bring its own replacement, or have one installed.
      const replacement = await build.resolve(path, { kind, importer, resolveDir, pluginData: withoutNode });
      const isReplaced = isBuiltin(path) && replacement.errors.length === 0;
      return isReplaced ? undefined : { path, namespace: "only-in-node" };
    });
    build.onLoad({ filter: /^/, namespace: "only-in-node" }, ({ path }) => ({
      contents: `module.exports = {}; throw new Error(${JSON.stringify(`ringkit: no browser has the module ${path}`)});`,
    }));
  },
};

/** What the ring needs that only Node has, if that is what an error in the browser means. */
export function nodeFeatureIn(errorText: string): string | undefined {
  const [module, global] = [MISSING_MODULE, MISSING_GLOBAL].map((pattern) => pattern.exec(errorText)?.[1]);
  return module ? `the module ${module}` : global && `the global ${global}`;
}

/** The adapter as a module whose default export is a `BrowserBundle`: a function, so that a failure to load can be caught. */
export async function bundleForBrowser(source: RingSource): Promise<RingSource> {
  const { code, map } = await bundleUsersCode({
    stdin: {
      contents: `import * as all from ${JSON.stringify(source.path)}; __ringkitLoaded(all);`,
      resolveDir: dirname(source.path),
    },
    platform: "browser",
    plugins: [withoutNode],
    banner: { js: "export default async function (__ringkitLoaded) {" },
    footer: { js: "}" },
  });
  return { ...source, code, map };
}
