import { literal } from "../../core/data/values.js";
import type { ClauseId } from "../../spec/clauses.js";
import { clauseOfThrown, showThrow } from "../../spec/errors.js";
import type { Allowed } from "../../spec/model/allowed.js";
import { showValue } from "../../spec/phrases.js";

/** How a call departed from the contract. */
export interface Departure {
  /** The clause that this call broke, seen on its own. */
  readonly clause: ClauseId;
  /** One sentence, without its full stop. */
  readonly message: string;
  readonly expected: string;
  /** What the call did, where its result alone does not show it. */
  readonly actual?: string;
  /** A statement that fails on it. It may use `result`, `array`, `slices` and `views`: see `explain/regression.ts`. */
  readonly assertion?: string;
  /** What the ring threw. */
  readonly thrown?: unknown;
  readonly isHang?: true;
}

/** Ends a run at the call that went wrong. It is no `Error`, since a search throws thousands and wants no stack. */
export class Mismatch {
  constructor(readonly departure: Departure) {}
}

/** The `expected` and `assertion` of a departure from these results. */
export function expecting({ values = [], span }: Allowed): Pick<Departure, "expected" | "assertion"> {
  const isWide = span !== undefined && span.least < span.most;
  const singles = [...new Set(span?.least === span?.most && span ? [span.least, ...values] : values)];
  const texts = [...(isWide ? [`${span.least} to ${span.most}`] : []), ...singles.map((value) => showValue(value))];
  const tests = [
    ...(isWide ? [`(Number.isInteger(result) && result >= ${span.least} && result <= ${span.most})`] : []),
    ...singles.map((value) => `result === ${literal(value)}`),
  ];
  return {
    expected: texts.join(" or "),
    assertion:
      isWide || singles.length > 1
        ? `assert.ok(${tests.join(" || ")}, \`got \${result}\`);`
        : `assert.equal(result, ${literal(singles[0])});`,
  };
}

const RESULT_TYPES = { count: ["number", "a count"], boolean: ["boolean", "true or false"] } as const;

/** Insists on the type of a result. */
export function requireType(name: string, result: unknown, gives: keyof typeof RESULT_TYPES): void {
  const [type, expected] = RESULT_TYPES[gives];
  if (typeof result === type) return;
  throw new Mismatch({
    clause: "call.result",
    message: `${name} gave ${showValue(result)} and not ${expected}: convert it in the adapter`,
    expected,
    assertion: `assert.equal(typeof result, "${type}");`,
  });
}

export function threw(name: string, thrown: unknown): Mismatch {
  return new Mismatch({
    clause: clauseOfThrown(thrown),
    message: `${name} ${showThrow(thrown).replace(/\.$/, "")}`,
    expected: clauseOfThrown(thrown) === "call.no-throw" ? "no exception" : "it to return",
    actual: showThrow(thrown),
    thrown,
  });
}
