import type { Shape } from "../../spec/chunks.js";
import type { ClauseId } from "../../spec/clauses.js";
import type { Consumer, Producer } from "../../spec/contract.js";
import { showValue } from "../../spec/phrases.js";
import type { QueuePicture, TracedCall } from "../../spec/results.js";
import { type OpenRing, openRing, type RingSize, type Subject } from "../../spec/subject.js";
import { literal } from "../../core/data/values.js";
import { type Lazy, Script } from "./script.js";

/** A call for the trace, and as an expression for the script. One text will do where it is JavaScript. */
export type Words = string | { readonly text: string; readonly code: Lazy };

/** What the last call should have done. */
export interface Expectation {
  readonly expected: string;
  /** A statement for the script, which throws unless it did. */
  readonly assertion: string;
  /** Completes a sentence that starts with the call. By default, what it gave and what it should have. */
  readonly problem?: string;
}

export function toGive(value: unknown): Expectation {
  return { expected: showValue(value), assertion: `assert.equal(result, ${literal(value)});` };
}

/** The ring and the model disagree. Without a clause, it was in a call that every queue has. */
export class Mismatch extends Error {
  constructor(
    readonly clause: ClauseId | undefined,
    message: string,
    readonly expectation: Expectation,
  ) {
    super(message);
  }
}

/** What the ring threw, as against a mistake of ours. */
export class RingThrew extends Error {}

/** The run cannot go on, and shows nothing either way. */
export class Abandoned extends Error {}

/** One ring under test, and the record of what has been done to it. */
export abstract class Session {
  readonly trace: { -readonly [Field in keyof TracedCall]: TracedCall[Field] }[] = [];
  readonly script = new Script();
  /** The clauses that this run has put to the test. */
  readonly tried = new Set<ClauseId>();
  readonly open: OpenRing;
  /** Calls are made only where the ring offers them. */
  readonly producer: Required<Producer>;
  readonly consumer: Required<Consumer>;

  constructor(
    readonly ring: Subject,
    readonly size: RingSize,
    /** The clauses that earlier runs have shown to be broken. */
    readonly broken: ReadonlySet<ClauseId>,
  ) {
    this.open = ringCode(() => openRing(ring, size));
    this.producer = this.open.producers[0] as Required<Producer>;
    this.consumer = this.open.consumers[0] as Required<Consumer>;
  }

  /** How the frames that now go through the ring are laid out. */
  get shape(): Shape {
    return this.open.shape;
  }

  /** Makes one call on the ring, and records it. */
  call<T>(words: Words, work: () => T, show: (result: T) => string | undefined = showValue): T {
    const { text, code } = typeof words === "string" ? { text: words, code: () => this.#onItsSide(words) } : words;
    const row: Session["trace"][number] = { call: text };
    this.trace.push(row);
    this.script.add(() => `result = ${code()};`);
    const result = ringCode(work);
    row.actual = show(result);
    return result;
  }

  /** The same, for a call that gives nothing. */
  command(words: Words, work: () => void): void {
    this.call(words, work, () => undefined);
  }

  /** Judges the last call. */
  expect(clause: ClauseId | undefined, holds: boolean, describe: () => Expectation): void {
    if (clause) this.tried.add(clause);
    if (holds) return;
    const { call, actual } = this.trace[this.trace.length - 1];
    const expectation = describe();
    const { expected, problem = `gave ${actual}, expected ${expected}` } = expectation;
    throw new Mismatch(clause, `${call} ${problem}`, expectation);
  }

  /** Makes a call that must give exactly this. */
  expectCall(clause: ClauseId | undefined, words: Words, work: () => unknown, expected: unknown): void {
    this.expect(clause, this.call(words, work) === expected, () => toGive(expected));
  }

  /** Calls `touch` on each side that has it. Whatever that spoils shows in the calls that follow. */
  touch(): void {
    for (const side of ["producer", "consumer"] as const) {
      if (this.ring.offers[side].includes("touch")) this.command(`${side}.touch()`, () => this[side].touch());
    }
  }

  /** What should be queued now. */
  picture(): QueuePicture | undefined {
    return undefined;
  }

  /** How many frames or messages the model has had put in and taken out so far. */
  abstract totals(): { put: number; take: number };

  /** Takes out all that the model has left, so that no damage goes unseen. */
  abstract drain(): void;

  #onItsSide(call: string): string {
    if (/^(producer|consumer)\./.test(call)) return call;
    return `${this.ring.offers.producer.some((name) => call.startsWith(`${name}(`)) ? "producer" : "consumer"}.${call}`;
  }
}

/** One call can be made inside another, and what we throw then passes through the ring. */
function isOurs(error: unknown): boolean {
  return error instanceof RingThrew || error instanceof Mismatch || error instanceof Abandoned;
}

function ringCode<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw isOurs(error) ? error : new RingThrew("the ring threw", { cause: error });
  }
}
