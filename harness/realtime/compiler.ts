import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";
import { runInThisContext } from "node:vm";

type Intrinsic = (subject?: unknown) => void;

/** One of V8's testing functions, or a function that does nothing where the engine lacks it. */
function intrinsic(call: string): Intrinsic {
  let compiled: Intrinsic | undefined;
  const compile = (): Intrinsic => {
    try {
      setFlagsFromString("--allow-natives-syntax");
      return runInThisContext(`(subject) => { ${call}; }`) as Intrinsic;
    } catch {
      return () => {};
    }
  };
  return (subject) => (compiled ??= compile())(subject);
}

/**
 * Waits for the optimising compiler, which works in another thread, to finish what it has been given. After it, how
 * warm code is depends on how often it ran, and not on how busy the machine is.
 */
export const awaitCompiler: () => void = intrinsic("%FinalizeOptimization()");

/** Keeps a function from being optimised, so that what it calls is not inlined and keeps its own stack frame. */
export const neverOptimise: (subject: (...values: never[]) => unknown) => void = intrinsic(
  "%NeverOptimizeFunction(subject)",
);

/** How much machine code this thread holds. It grows when the compiler installs some. */
export function codeBytes(): number {
  return getHeapSpaceStatistics().find((space) => space.space_name === "code_space")?.space_used_size ?? 0;
}
