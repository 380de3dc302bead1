/** The compiled tree: the one that we are in, or, where tests run the sources, the one built from them. */
const BUILT_ROOT = new URL(import.meta.url.endsWith(".ts") ? "../dist/" : "../", import.meta.url);

/** Where a compiled file is, for a worker, a child process or a bundle: `builtFile("harness/stress/worker.js")`. */
export function builtFile(path: string): URL {
  return new URL(path, BUILT_ROOT);
}
