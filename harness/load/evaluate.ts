import { createRequire } from "node:module";
import { Script } from "node:vm";
import type { RingSource } from "../../spec/stage.js";
import { nativeAdapter } from "../native/adapter.js";
import { resolveAsNode } from "./resolve.js";

/** The file name that the bundle has in stack traces. */
export const BUNDLE_NAME = "ringkit-bundle.js";
/** Finds the line and the column of each of its frames. */
export const BUNDLE_FRAME = new RegExp(`${BUNDLE_NAME}:(\\d+):(\\d+)`, "g");

export type ModuleExports = Readonly<Record<string, unknown>>;

/**
 * Compiles a bundle once. Each call of the result runs it afresh, with module-level state of its own, and gives its
 * exports: at once, or as a promise where `source.isAsync`.
 *
 * @param shadowed Globals that the bundle is to see replaced. Their values are the arguments of the result.
 */
export function compileModule(
  source: RingSource,
  shadowed: readonly string[] = [],
): (...values: unknown[]) => ModuleExports | Promise<ModuleExports> {
  const { native } = source;
  if (native) return () => ({ default: nativeAdapter(source, native) });
  const parameters = ["require", "__ringkitResolve", "__ringkitLoaded", ...shadowed].join(", ");
  // The inner function lets the bundle declare a name that is also a parameter.
  const head = `((${parameters}) => (${source.isAsync ? "async " : ""}function () {\n`;
  const run = new Script(`${head}${source.code}\n})())`, { filename: BUNDLE_NAME, lineOffset: -1 }).runInThisContext();
  const require = createRequire(source.path);
  return (...values) => {
    let exports: ModuleExports = {};
    const done: unknown = run(require, resolveAsNode, (all: ModuleExports) => void (exports = all), ...values);
    return source.isAsync ? (done as Promise<void>).then(() => exports) : exports;
  };
}
