import type { CachedBuild } from "./cache.js";

/** An adapter in any language, compiled twice and not yet linked. */
export interface CompiledAdapter extends Omit<CachedBuild<never>, "result"> {
  /** The assembly text of all that is instrumented, and the objects made of it. */
  readonly assemblies: readonly string[];
  readonly instrumented: readonly string[];
  /** An archive with what those objects need of the language's own library. */
  readonly support?: string;
  /** An object file or an archive. */
  readonly optimised: string;
  /** Why some of its accesses are not reported, where the source says so. Completes "the ring …". */
  readonly unobservable?: string;
}

/** An adapter whose sources have been found, as its compiler finds them today. */
export interface ResolvedAdapter {
  /** Differs whenever a name in the source has come to mean another file. */
  readonly key: unknown;
  compile(folder: string): Promise<CompiledAdapter>;
}

/** LLVM otherwise reports only the write of `x += 1`. */
export const REPORT_EVERY_READ = "-tsan-instrument-read-before-write";
