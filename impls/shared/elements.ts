import type { ElementArrays, ElementValue, NumericArrayType, NumericElement } from "../../spec/elements.js";
import { mustBe } from "./arguments.js";

export type { ElementArrays, ElementValue, NumericElement };

/** The typed array of an element type. Looked up at each use, so that a tool that replaces the globals is obeyed. */
export function arrayType(element: NumericElement): NumericArrayType {
  return arrayTypes()[element];
}

function arrayTypes(): Record<NumericElement, NumericArrayType> {
  return {
    float32: Float32Array,
    float64: Float64Array,
    int8: Int8Array,
    uint8: Uint8Array,
    int16: Int16Array,
    uint16: Uint16Array,
    int32: Int32Array,
    uint32: Uint32Array,
    bigint64: BigInt64Array,
    biguint64: BigUint64Array,
  };
}

/** Checks the name of an element type. */
export function checkElement<E extends NumericElement>(call: string, element: E): E {
  const names = Object.keys(arrayTypes());
  if (names.includes(element)) return element;
  throw new TypeError(mustBe(call, "element", `one of ${names.join(", ")}`, element));
}
