import type { ClauseId } from "../../../spec/clauses.js";
import type { Event } from "./history.js";

/** Something in a history that the contract does not allow. */
export interface Violation {
  readonly clause: ClauseId;
  /** The call at which it shows. */
  readonly event: Event;
  /** What that call should have given: as text, or as the tags of frames. */
  readonly expected?: string | readonly number[];
  /** One sentence. `words` names calls and frames as the report shows them. */
  explain(words: Words): string;
}

export interface Words {
  /** Such as `read(1)`. */
  call(event: Event): string;
  /** Such as `3`, or `[3, 4]`. */
  frames(tags: readonly number[]): string;
}
