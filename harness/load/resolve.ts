import { createRequire } from "node:module";

/** The conditions of a package's `exports` that Node matches, besides `node` and `import` or `require`. */
export const NODE_CONDITIONS: readonly string[] = ["node-addons", "module-sync"];

/** What `import.meta.resolve(specifier)` gives in the module at the URL `parent`. */
export function resolveAsNode(specifier: unknown, parent: string): string {
  // Loaded only here, since few rings ask and every worker loads this file.
  const { moduleResolve }: typeof import("import-meta-resolve") = createRequire(import.meta.url)("import-meta-resolve");
  try {
    return moduleResolve(String(specifier), new URL(parent), new Set(["node", "import", ...NODE_CONDITIONS])).href;
  } catch (error) {
    // A path resolves even where it names a folder, or nothing.
    const { url } = Object(error);
    if (url === undefined) throw error;
    return String(url);
  }
}
