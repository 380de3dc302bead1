import type { ClauseId } from "./clauses.js";
import type { StageName } from "./results.js";

/** What a ring in `faults/` exports as `fault`, beside its adapter: what is wrong with it, and who must say so. */
export interface Fault {
  /** The kind of fault. Relatives share one, word for word. */
  readonly kind: string;
  /** For a subtler relative, when it shows: `only on the second lap`. */
  readonly only?: string;
  readonly stage: StageName;
  readonly clause: ClauseId;
  /** For a fault of `stress`: the stage that catches it without luck, if that is not `interleave`. Itself, if none does. */
  readonly surestStage?: StageName;
}
