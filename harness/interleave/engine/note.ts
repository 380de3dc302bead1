import type { MemoryOrder, WatchedView } from "../instrument/observer.js";
import type { Mode } from "./access.js";
import type { ThreadStep } from "./step.js";

/** One thing that a thread did, in enough detail to tell a person. */
export interface Note {
  /** `read`, `write`, the name of an `Atomics` call, `fence`, `sleep`, `woken`, `timed out` or `clock`. */
  readonly verb: string;
  readonly mode?: Mode;
  /** Of an atomic access or a fence in native code. */
  readonly order?: MemoryOrder;
  /** Elements `from` up to `to` of a view. */
  readonly place?: { readonly view: WatchedView; readonly from: number; readonly to: number };
  readonly operands?: readonly unknown[];
  readonly result?: unknown;
  readonly isOutside?: boolean;
  /** A compare-and-swap has failed, or a wait has ended, for no reason. */
  readonly isSpurious?: boolean;
}

/** Listens while known steps are played back. It is called from within the ring's code, so it can take the stack. */
export interface NoteListener {
  viewMade(view: WatchedView, step: ThreadStep | undefined): void;
  note(note: Note, step: ThreadStep | undefined): void;
}
