import type { Traits } from "./adapter.js";
import type { ClauseId } from "./clauses.js";
import type { Allowed } from "./model/allowed.js";
import type { Model } from "./model.js";
import type { Op } from "./op.js";

export type Role = "producer" | "consumer";

/**
 * What a call does to the queue.
 *
 * - `put` and `take` move data; `look` shows some and leaves it; `skip` drops a counted amount, and `discard` all.
 * - `count` says how much room or data there is, and `wait` waits for some.
 * - `close` ends a side, and `closed` tells whether the peer has ended.
 * - `copy` and `resize` make another ring.
 * - `none` changes nothing that is queued.
 */
export type Effect =
  "put" | "take" | "look" | "skip" | "discard" | "count" | "wait" | "close" | "closed" | "copy" | "resize" | "none";

/**
 * How data crosses a call.
 *
 * - `array`: in the caller's chunk. `target`: one message, into the caller's array.
 * - `value`: one frame or message, as the argument or the result. `sample`: one channel of a frame, as the result.
 * - To a callback: `slices` of the storage, a `view` of one message, one of several `records`, or whole `blocks`.
 * - `prepared`: in a block that one call hands out and another publishes.
 */
export type Carrier = "array" | "target" | "value" | "sample" | "slices" | "view" | "records" | "blocks" | "prepared";

/** What a call returns, or gives a promise of. */
export type Gives = "count" | "boolean" | "length" | "value" | "chunk" | "time" | "format" | "nothing";

/** The arguments that calls take. Undefined ones at the end are left out. */
export type Parameter =
  "chunk" | "value" | "callback" | "offset" | "count" | "max" | "length" | "index" | "timeoutMs" | "time" | "format";

/** One row of the table of calls. */
export interface CallSpec<Name extends string = string> {
  readonly name: Name;
  /** Who offers it. */
  readonly side: Role | "either" | "adapter";
  readonly effect: Effect;
  readonly parameters: readonly Parameter[];
  readonly gives: Gives;
  readonly carrier?: Carrier;
  /** Where it works, if that is not where a queue does: a put at the `oldest` end, a take or a look at the `newest`. */
  readonly end?: "oldest" | "newest";
  /** It is one of the usual ways to move data, of which each side needs one. */
  readonly isBasic?: true;
  /** It takes all of its frames or none, and does not wait, whatever `whenFull` says. */
  readonly isWhole?: true;
  /** It goes no further than the end of the oldest block. Without a count, it goes that far. */
  readonly staysInBlock?: true;
  /** It counts in whole frames, on a stream that declares `frameSize`. */
  readonly countsFrames?: true;
  /** It gives true where there is nothing, so its answer is the opposite of a count. */
  readonly isInverted?: true;
  /** What it asks about, where that is the same on either side. */
  readonly asksAbout?: "data" | "room";
  /** It always gives a promise. */
  readonly isAsync?: true;
  /** Its side makes no call after it. */
  readonly isLast?: true;
  /** It may be made only while nobody else uses the ring. */
  readonly needsIdleRing?: true;
  /** The contract does not say whether one of several sides speaks for all, so they all make it. */
  readonly isMadeByAll?: true;
  /** The call that has to come just before it. */
  readonly follows?: string;
  /** A call of either side, without which it has no meaning. */
  readonly needs?: string;
  /** The clause that answers for it. A basic call has none: it is what the others are compared with. */
  readonly clause?: ClauseId;
  /** Whether it has a meaning on this ring. */
  appliesTo?(ring: Traits): boolean;
  /** Whether the contract says what it does now, where its effect alone does not tell. */
  allows?(model: Model, op: Op): boolean;
  /** The results that it may give, where its effect alone does not tell. */
  results?(model: Model, op: Op): Allowed;
  /** Its step in the model, where its effect alone does not tell. */
  step?(model: Model, op: Op): void;
}
