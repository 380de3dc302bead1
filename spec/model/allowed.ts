/** Every whole number from `least` to `most`. */
export interface Span {
  readonly least: number;
  readonly most: number;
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

export function truth(mayBeTrue: boolean, mayBeFalse: boolean): Allowed {
  return { values: [...(mayBeTrue ? [true] : []), ...(mayBeFalse ? [false] : [])] };
}

/** The largest count that is allowed. */
export function mostOf({ values = [], span }: Allowed): number {
  return Math.max(span?.most ?? 0, ...(values as number[]));
}
