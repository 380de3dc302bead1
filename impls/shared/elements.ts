import type { ElementArrays, ElementValue, NumericArrayType, NumericElement } from "../../spec/elements.js";
import { mustBe } from "./arguments.js";

export type { ElementArrays, ElementValue, NumericElement };

/** The typed array of each element type, which is named after it: `Float32Array` for `float32`. */
const ARRAY_TYPES = Object.fromEntries(
  [
    Float32Array,
    Float64Array,
    Int8Array,
    Uint8Array,
    Int16Array,
    Uint16Array,
    Int32Array,
    Uint32Array,
    BigInt64Array,
    BigUint64Array,
  ].map((type) => [type.name.slice(0, -5).toLowerCase(), type]),
) as unknown as Record<NumericElement, NumericArrayType>;

/** The typed array of an element type. */
export function arrayType(element: NumericElement): NumericArrayType {
  return ARRAY_TYPES[element];
}

/** Checks the name of an element type. */
export function checkElement<E extends NumericElement>(call: string, element: E): E {
  const names = Object.keys(ARRAY_TYPES);
  if (names.includes(element)) return element;
  throw new TypeError(mustBe(call, "element", `one of ${names.join(", ")}`, element));
}
