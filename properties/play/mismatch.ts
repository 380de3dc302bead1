import type { ClauseId } from "../../spec/clauses.js";
import { showValue } from "../../spec/phrases.js";
import type { Span } from "../oracle.js";
import { literal } from "../../core/data/values.js";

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

/** The results that the contract allows: some values, and every whole number in a span. */
export interface Allowed {
  readonly values?: readonly unknown[];
  readonly span?: Span;
}

export function isAllowed({ values, span }: Allowed, result: unknown): boolean {
  const isInSpan = span !== undefined && (result as number) >= span.least && (result as number) <= span.most;
  return (isInSpan && Number.isInteger(result)) || (values?.includes(result) ?? false);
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

const RESULT_TYPES = { number: "a count", boolean: "true or false", value: "what was queued" } as const;

/** Insists on the type of a result. */
export function requireType(op: string, result: unknown, type: keyof typeof RESULT_TYPES): void {
  if (typeof result === type) return;
  if (result instanceof Promise) result.catch(() => {});
  const advice = result instanceof Promise ? "only waitForAsync may be asynchronous" : "convert it in the adapter";
  throw new Mismatch({
    clause: "call.result",
    message: `${op} gave ${showValue(result)} and not ${RESULT_TYPES[type]}: ${advice}`,
    expected: RESULT_TYPES[type],
    assertion:
      type === "value" ? "assert.ok(!(result instanceof Promise));" : `assert.equal(typeof result, "${type}");`,
  });
}
