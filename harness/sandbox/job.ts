/** What a job can do besides return. */
export interface JobPort<Note> {
  /** Passes something to the caller at once, so that it survives whatever happens to the job afterwards. */
  send(note: Note): void;
  /** Says how far the job has got, and that it is alive. Cheap enough to call often. */
  progress(text: string): void;
}

/** Work that runs a user's code. A module exports it as `job`; its input, notes and result travel as JSON. */
export type SandboxJob<Input, Note, Result> = (input: Input, port: JobPort<Note>) => Promise<Result>;

export type SandboxOutcome<Result> =
  | { readonly kind: "done"; readonly result: Result }
  /** It threw an `InputError`. */
  | { readonly kind: "refused"; readonly message: string }
  /** It threw something else, or left a rejection unhandled. */
  | { readonly kind: "threw"; readonly message: string; readonly stack: string }
  | { readonly kind: "silent"; readonly seconds: number }
  | { readonly kind: "out-of-memory"; readonly mebibytes: number }
  /** Its thread or its process ended early. */
  | { readonly kind: "ended"; readonly how: string }
  | { readonly kind: "interrupted" };

export interface SandboxLimits {
  /** How much `OwnTime` a job may have without a note or progress. */
  readonly silentSeconds: number;
  /** For the whole process, heap and buffers together. */
  readonly mebibytes: number;
}

/** From the caller to the sandbox. */
export interface SandboxOrder {
  /** The URL of the module that exports the job. */
  readonly module: string;
  readonly input: unknown;
  readonly limits: SandboxLimits;
}

/** From the sandbox to the caller. */
export type SandboxMessage =
  { readonly note: unknown } | { readonly progress: string } | { readonly outcome: SandboxOutcome<unknown> };
