import type { Plane } from "../../spec/chunks.js";
import { ARRAY_TYPES, type ElementType } from "../../spec/elements.js";
import { literal } from "../../core/data/values.js";

/** The shortest stretch that is worth a helper. */
const LONG_STRETCH = 9;

/** How far the values go on from `start` in equal steps, of 0 or of a whole number. */
function stretchAt(values: Plane, start: number): { length: number; step: number } {
  const isSame = Object.is(values[start], values[start + 1]);
  const isWhole = (value: unknown): boolean => typeof value === "bigint" || Number.isSafeInteger(value);
  if (!isSame && !(isWhole(values[start]) && isWhole(values[start + 1]))) return { length: 1, step: 0 };
  const step = isSame ? 0 : Number(values[start + 1]) - Number(values[start]);
  const follows = (index: number): boolean =>
    isSame ? Object.is(values[index], values[start]) : Number(values[index]) - Number(values[index - 1]) === step;
  let length = 1;
  while (start + length < values.length && follows(start + length)) length++;
  return { length, step };
}

/** An array literal for these values, with long stretches written as `series` and `repeat`. */
export function listLiteral(values: Plane): string {
  const parts: string[] = [];
  for (let index = 0; index < values.length; ) {
    const { length, step } = stretchAt(values, index);
    const first = literal(values[index]);
    if (length < LONG_STRETCH) parts.push(first);
    else parts.push(step === 0 ? `...repeat(${first}, ${length})` : `...series(${first}, ${length}, ${step})`);
    index += length < LONG_STRETCH ? 1 : length;
  }
  return `[${parts.join(", ")}]`.replace(/^\[\.\.\.(\w+\([^)]*\))\]$/, "$1");
}

/** An expression for a typed array, or a plain one, with these values. */
export function planeLiteral(element: ElementType, values: Plane): string {
  return element === "any" ? listLiteral(values) : `new ${ARRAY_TYPES[element].name}(${listLiteral(values)})`;
}
