import type { ClauseId } from "./clauses.js";
import type { Effort, Evidence, Json, Shard, SourceLocation, StageName, Trace } from "./results.js";
import type { Subject } from "./subject.js";

/** An adapter and all that it imports, as one script. It survives structured clone, so any worker can load it. */
export interface RingSource {
  /** The absolute path of the adapter. */
  readonly path: string;
  /** The body of a function. See `harness/load/evaluate.ts`. */
  readonly code: string;
  /** The source map of `code`, as JSON. */
  readonly map: string;
  /** The code uses top-level `await`. */
  readonly isAsync: boolean;
  /** The absolute paths of the files that it was made from, which `--watch` watches. */
  readonly inputs?: readonly string[];
  /** Which of the adapter's variants to load. */
  readonly variant?: string;
  /** The stage that it is loaded for, by which a native ring chooses its build. */
  readonly stage?: StageName;
  /** For a ring in C, C++ or Rust. `code` is then the adapter's own text, and is not run. */
  readonly native?: NativeBuild;
}

/** A native adapter, compiled. The libraries are absolute paths in the cache. */
export interface NativeBuild {
  /** The module that loads libraries. */
  readonly koffi: string;
  readonly runtime: string;
  /** Reports each access to the runtime. */
  readonly instrumented: string;
  readonly optimised: string;
  /** The names of its functions that begin with `ringkit_`. */
  readonly functions: readonly string[];
  /** It calls code that allocates where the runtime does not see. */
  readonly mayHoldForeignMemory: boolean;
  /** Why some of its accesses are not reported. Completes "the ring …". */
  readonly unobservable?: string;
}

export type { Effort };

/** One clause, as a stage reports it. Levels, waivers and tokens are applied afterwards, the same for every stage. */
export interface Finding extends Evidence {
  readonly clause: ClauseId;
  /** A broken *should* clause is reported as `fail` too, and becomes a warning. */
  readonly status: "pass" | "fail" | "skipped" | "incomplete";
  /**
   * What the stage needs to run a failure again. Tokens outlive releases, so it spells the run out (sizes, calls,
   * schedule) and does not point into a generator. Without it, a replay runs the whole stage with the same seed.
   */
  readonly replay?: Json;
  /** On an incomplete finding: the stage could not start on this ring. If it was asked for by name, the command exits 2. */
  readonly couldNotRun?: true;
}

export interface StageOptions {
  readonly seed: number;
  /** How long stress runs. For the other stages, see `Deadline`: one that is done sooner ends sooner. */
  readonly seconds: number;
  /** The user gave `seconds`. They are then wall time, and a stage that could always do more may use them all. */
  readonly isTimed?: boolean;
  readonly effort: Effort;
  /** Shards take different parts of the work, and together all of it. */
  readonly shard: Shard;
  /** How many threads stress may use, where the ring allows more than two. */
  readonly workers?: number;
  /** Run only this failure again, and report only on it. */
  readonly replay?: { readonly clause: string; readonly run: Json };
  /** How often the stage job plays `replay`, for a crash that builds up over many runs. A stage need not look at it. */
  readonly repeats?: number;
}

export interface StageContext extends StageOptions {
  readonly ring: Subject;
  readonly source: RingSource;
  /** Called once for each clause. One that applies and is never reported counts as incomplete. */
  report(finding: Finding): void;
  /** Says how far the stage has got. Also its sign of life: a stage that is silent for many seconds is stopped. */
  progress(text: string): void;
  /**
   * Says which run is about to be played, so that its token can be given even if the ring then ends the process. It
   * costs about 10 µs: call it once for each run, outside anything that is measured.
   *
   * @param run The record that a finding would carry as `replay`.
   * @param trace Asked for only in a replay, which announces again before each call, with the calls up to that one.
   */
  announce(run: Json, trace?: () => Trace): void;
  /** The innermost line of the user's code in an error's stack. */
  locate(error: unknown): SourceLocation | undefined;
}

/** Checks a ring, and returns one line on what it did. */
export type Stage = (context: StageContext) => Promise<string>;

/** Whether the numbered piece of work belongs to this shard. */
export function inShard({ index, count }: Shard, piece: number): boolean {
  return piece % count === index - 1;
}
