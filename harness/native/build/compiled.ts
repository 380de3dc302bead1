/** An adapter in any language, compiled twice and not yet linked. */
export interface CompiledAdapter {
  /** An object file or an archive for each build. */
  readonly instrumented: string;
  readonly optimised: string;
  /** The assembly text of all that is instrumented. */
  readonly assemblies: readonly string[];
  /** The absolute paths of its sources and headers. */
  readonly inputs: readonly string[];
  /** Why some of its accesses are not reported, where the source says so. Completes "the ring …". */
  readonly unobservable?: string;
}

/** LLVM otherwise reports only the write of `x += 1`. */
export const REPORT_EVERY_READ = "-tsan-instrument-read-before-write";
