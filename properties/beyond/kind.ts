import fc from "fast-check";
import type { ClauseId } from "../../spec/clauses.js";
import type { Effort } from "../../spec/stage.js";
import type { Subject } from "../../spec/subject.js";
import type { Call, Run } from "./run.js";
import type { Session } from "./session.js";

export type Fields = Omit<Call, "name">;

/** What a kind of call draws its arguments from. */
export interface Choices {
  readonly ring: Subject;
  /** From 0 to a little over the capacity. */
  readonly count: fc.Arbitrary<number>;
}

/** One kind of call: how to come up with one, and how to make it and judge it. */
export interface CallKind<S extends Session = Session> {
  readonly name: string;
  /** The calls that the ring must offer. */
  readonly needs?: readonly string[];
  /** The clause that has to apply, and that answers for damage which only a later call shows. None for a plain call. */
  readonly clause?: ClauseId;
  /** For each place in its `via`, the calls that may stand there. */
  readonly via?: readonly (readonly string[])[];
  /** Its arguments in a random run. */
  generate?(choices: Choices): fc.Arbitrary<Fields>;
  /** Whole runs, for what chance would not find. */
  scripted?(ring: Subject, effort: Effort): Run[];
  perform(session: S, fields: Fields): void;
}

export const NO_FIELDS = (): fc.Arbitrary<Fields> => fc.constant({});
export const A_COUNT = ({ count }: Choices): fc.Arbitrary<Fields> => fc.record({ count });

/** Picks one of the ring's calls. */
export function oneCallOf(calls: readonly string[]): fc.Arbitrary<string[]> {
  return fc.constantFrom(...calls.map((call) => [call]));
}
